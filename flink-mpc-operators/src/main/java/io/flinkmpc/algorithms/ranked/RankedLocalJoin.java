package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.ResultCounts;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.local.join.UniqueBuildSides;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.RowSorting;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * One worker's join, of which only the first results are needed. It is listed where it is cyclic,
 * has few results, or may overflow in its first key.
 *
 * <p>Conditions across relations can fail the best completion of a tuple, which {@link Enumeration}
 * relies on. So it enumerates without them, more results each time, until k of those pass and are
 * sure to be the first. Once that would take more results than there are tuples, it lists the join.
 */
@Internal
public final class RankedLocalJoin {
    /** Each try enumerates this many times the results of the one before. */
    private static final int GROWTH = 16;

    private final JoinShape shape;
    private final List<PageStore> stores;
    private final Ranking ranking;
    private final long tuples;

    public RankedLocalJoin(JoinShape shape, List<PageStore> stores, Ranking ranking) {
        this.shape = shape;
        this.stores = stores;
        this.ranking = ranking;
        this.tuples = stores.stream().mapToLong(PageStore::rows).sum();
    }

    /** Writes the first results, among some others. No store is empty. */
    public void run(PageSink sink) {
        if (!pays() || !ranks(sink)) {
            new LocalJoin(shape).run(stores, sink);
        }
    }

    private boolean pays() {
        if (ranking.keys().isEmpty()
                || stores.size() == 1
                || shape.relations().stream().flatMap(List::stream).anyMatch(Label::isAnnotation)
                || !Hypergraph.of(shape.attributes()).isAcyclic()) {
            return false;
        }
        JoinShape natural = new JoinShape(shape.relations(), Map.of(), shape.output());
        return !UniqueBuildSides.holdIn(natural, stores)
                && ranking.pays(new ResultCounts(natural, stores).total(), (double) tuples);
    }

    /** Writes nothing if it returns false. */
    private boolean ranks(PageSink sink) {
        RankedQuery query = RankedQuery.of(shape.relations(), shape.output(), ranking);
        Page extents = query.measure(stores);
        Scoring scoring = new Scoring(query, extents);
        if (scoring.isBlind()) {
            return false;
        }
        if (shape.conditions().isEmpty()) {
            new Enumeration<>(query, new StoredSite(scoring, stores, sink)).run();
            return true;
        }
        List<Label> columns =
                Stream.of(
                                shape.output(),
                                Label.attributes(Condition.attributesOf(shape.conditions())),
                                List.of(Scoring.SCORE))
                        .flatMap(List::stream)
                        .distinct()
                        .toList();
        for (long count = GROWTH * ranking.limit(); count / GROWTH <= tuples; count *= GROWTH) {
            PageStore candidates = candidates(columns, extents, count);
            if (holdTheFirst(candidates, columns, count, scoring)) {
                candidates.forEach(
                        sink.after(page -> passing(page, columns).first(shape.output().size())));
                return true;
            }
            if (candidates.rows() > GROWTH * count) {
                // These are ties that only enumerating all can break.
                break;
            }
        }
        return false;
    }

    /** The first results of the join without its conditions, among some others. */
    private PageStore candidates(List<Label> columns, Page extents, long count) {
        RankedQuery query =
                RankedQuery.of(shape.relations(), columns, new Ranking(ranking.keys(), count));
        Scoring scoring = new Scoring(query, extents);
        return PageStore.of(
                stores.get(0).workspace(),
                columns.size(),
                sink -> new Enumeration<>(query, new StoredSite(scoring, stores, sink)).run());
    }

    /**
     * A result that was left out comes after {@code count} candidates. So it does not matter if
     * fewer than that can come before the k best that pass.
     */
    private boolean holdTheFirst(
            PageStore candidates, List<Label> columns, long count, Scoring scoring) {
        int last = columns.size() - 1;
        Threshold threshold = new Threshold(scoring);
        candidates.forEachChunk(
                Shortlist.chunkBytes(candidates),
                chunk -> {
                    Page passing = passing(chunk, columns);
                    Column scores = passing.column(last);
                    threshold.startRun();
                    for (int row : RowSorting.sorted(passing.rows(), Scores.orderOf(scores))) {
                        threshold.add(Scores.read(scores, row));
                    }
                });
        long[] contenders = {0};
        candidates.forEach(
                page -> {
                    for (int row = 0; row < page.rows(); row++) {
                        Scores.Standing standing =
                                threshold.standingOf(Scores.read(page.column(last), row));
                        contenders[0] += standing == Scores.Standing.CONTENDS ? 1 : 0;
                    }
                });
        return contenders[0] < count;
    }

    private Page passing(Page page, List<Label> columns) {
        return Condition.filter(page, columns, shape.conditions());
    }
}
