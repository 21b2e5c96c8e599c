package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/** How tuples are scored and compared, once the extents of the sums' operands are known. */
final class Scoring {
    /** The column that numbers a tuple's scenarios, on which all relations are joined. */
    static final String CASE = "$case";

    static final Label SCORE = Label.statistic("score");

    /** A tuple is copied for each case that it can be in. A sum that needs more is not used. */
    private static final int MOST_CASES = 256;

    private final RankedQuery query;
    private final List<BoundKey> criteria = new ArrayList<>();
    private final long[] slack;
    private int cases = 1;

    /**
     * A key, with what is known of it.
     *
     * @param sum null unless it is a sum that can be bounded
     * @param stride a case's scenario for this key is its digit of this weight
     */
    private record BoundKey(
            SortKey key,
            @Nullable FixedPoint sum,
            List<FixedPoint.Addend> addends,
            List<Scenario> scenarios,
            int stride) {}

    /** Takes the rows that {@link Extent}s have written about all tuples. */
    Scoring(RankedQuery query, Page measured) {
        this.query = query;
        Function<Amount.Quantity, Extent> extents =
                operand -> {
                    Extent extent = new Extent(operand);
                    extent.merge(measured);
                    return extent;
                };
        slack = new long[query.ranking().keys().size()];
        for (SortKey key : query.ranking().keys()) {
            BoundKey criterion = criterion(key, extents);
            if (criterion.sum != null) {
                slack[criteria.size()] = criterion.sum.slack();
                cases *= criterion.scenarios.size();
            } else if (!(key.criterion() instanceof SortKey.Plain)) {
                slack[criteria.size()] = FixedPoint.UNBOUNDED;
            }
            criteria.add(criterion);
        }
    }

    private BoundKey criterion(SortKey key, Function<Amount.Quantity, Extent> extents) {
        if (key.criterion() instanceof Amount amount) {
            FixedPoint sum = new FixedPoint(amount, extents);
            List<Scenario> scenarios = Scenario.of(sum.addends(), extents);
            if (sum.slack() != FixedPoint.UNBOUNDED && cases * scenarios.size() <= MOST_CASES) {
                return new BoundKey(key, sum, sum.addends(), scenarios, cases);
            }
        }
        return new BoundKey(key, null, List.of(), List.of(), cases);
    }

    long limit() {
        return query.ranking().limit();
    }

    Scores scores() {
        return query.scores();
    }

    Scores.Standing standing(byte[] score, byte[] threshold) {
        return query.scores().standing(score, threshold, slack);
    }

    /** Whether the first key rules nothing out, so that the join is listed. */
    boolean isBlind() {
        return slack.length > 0 && slack[0] == FixedPoint.UNBOUNDED;
    }

    /** The attributes of the keys that have slack. */
    List<Label> looseAttributes() {
        return IntStream.range(0, slack.length)
                .filter(key -> slack[key] > 0)
                .mapToObj(key -> criteria.get(key).key.criterion().columns())
                .flatMap(List::stream)
                .map(query.output()::get)
                .toList();
    }

    /** Passes on each tuple of a relation with its case and score, for each case that it is in. */
    void score(int relation, PageStore tuples, PageSink sink) {
        int[] positions = query.positionsIn(relation);
        tuples.forEach(
                page -> {
                    tuples.workspace().enumerated((long) page.rows() * cases);
                    for (int number = 0; number < cases; number++) {
                        sink.add(inCase(number, page, positions));
                    }
                });
    }

    private Page inCase(int number, Page page, int[] positions) {
        Column scores = new Column();
        ByteArrayOutputStream score = new ByteArrayOutputStream();
        Page inCase =
                page.filter(
                        row -> {
                            score.reset();
                            for (BoundKey criterion : criteria) {
                                byte[] part = part(criterion, number, page, positions, row);
                                if (part == null) {
                                    return false;
                                }
                                score.writeBytes(part);
                            }
                            scores.addBytes(score.toByteArray(), 0, score.size());
                            return true;
                        });
        return inCase.with(Column.repeat(number, inCase.rows()), scores);
    }

    /** A tuple's part of a score, or null if the tuple is not in the case. */
    @Nullable
    private static byte[] part(
            BoundKey criterion, int number, Page page, int[] positions, int row) {
        SortKey key = criterion.key;
        if (key.criterion() instanceof SortKey.Plain plain) {
            int position = positions[plain.column()];
            return position < 0
                    ? new byte[] {Scores.ABSENT}
                    : Scores.ofColumn(key, page.column(position), row);
        }
        if (criterion.sum == null) {
            return Scores.ofSum(Magnitude.FINITE_PLACE, 0);
        }
        Scenario scenario =
                criterion.scenarios.get(number / criterion.stride % criterion.scenarios.size());
        long sum = 0;
        for (int term = 0; term < criterion.addends.size(); term++) {
            FixedPoint.Addend addend = criterion.addends.get(term);
            int position = positions[addend.operand().column()];
            if (position >= 0) {
                Column column = page.column(position);
                if (!scenario.allowed()
                        .get(term)
                        .contains(Magnitude.of(addend.operand(), column, row))) {
                    return null;
                }
                sum +=
                        scenario.sum() == Magnitude.FINITE
                                ? criterion.sum.of(addend, column, row)
                                : 0;
            }
        }
        return Scores.ofSum(scenario.sum().place(key), key.descending() ? -sum : sum);
    }
}
