package io.flinkmpc.algorithms.range;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The part of a {@link RangeGroupJoin} in which intervals cover whole slabs. No value has to be
 * compared there, so the side without the group attributes is summed for each key and slab before
 * it is sent. Only a key at the border of a slab can cover it, so these sums are few.
 */
final class CoveredSlabs {
    private static final String SLAB = "$slab";

    /** The first and the last slab that an interval covers. */
    private static final List<String> SPAN = List.of("$first slab", "$last slab");

    private final Joins joins;
    private final List<String> key;
    private final boolean byPoints;

    /** The side that is summed. */
    private final Relation summed;

    /** Rows of a key, a slab and the annotations. */
    private final Relation sums;

    /** Takes whether the points have the group attributes; otherwise the intervals have them. */
    CoveredSlabs(Joins joins, SampledSides sides, boolean byPoints) {
        this.joins = joins;
        this.key = sides.order().key();
        this.byPoints = byPoints;
        this.summed = byPoints ? sides.intervals() : sides.points();
        this.sums =
                Relation.create(
                        joins.plan(),
                        Label.concat(Relation.concat(key, List.of(SLAB)), summed.annotations()),
                        byPoints ? Table.Route.SENT : Table.Route.BROADCAST);
    }

    Table table() {
        return sums.table();
    }

    /** The columns that an interval has at its worker: its own, then its span. */
    static List<Label> withSpan(Relation intervals) {
        return Relation.concat(intervals.columns(), Label.attributes(SPAN));
    }

    /** A sink for points that are followed by their slab. It must be flushed. */
    PageSink points(Worker worker) {
        return byPoints ? page -> {} : summing(worker, 1, worker.write(table()));
    }

    /** A sink for intervals that are followed by a span that is not empty. It must be flushed. */
    PageSink intervals(Worker worker) {
        if (!byPoints) {
            return page -> {};
        }
        Fanout workers = worker.send(table());
        PageSink send = page -> workers.send(page, numbers(page.column(key.size())));
        PageSink bySlab = combiner(worker, key.size() + 1, send);
        // Equal spans are summed first, so no interval is copied for each of its slabs.
        return summing(worker, SPAN.size(), forEachSlab(worker.count(), bySlab));
    }

    /** Adds the step that joins the sums with the side that has the group attributes. */
    void join(Relation points, Relation intervals, Destination destination) {
        if (byPoints) {
            // Each sender gave a sum. They are added up first, or every point would meet them all.
            Relation totals = Relation.local(joins.plan(), sums.columns());
            joins.plan()
                    .step(
                            "",
                            List.of(table()),
                            List.of(totals.table()),
                            worker -> {
                                PageSink into = worker.write(totals.table());
                                PageSink total = combiner(worker, key.size() + 1, into);
                                worker.read(table()).forEach(total);
                                total.flush();
                            });
            joins.with(List.of()).joinLocally("", List.of(points, totals), destination);
        } else {
            List<Condition> withinSpan =
                    List.of(
                            compare(SLAB, Operator.AT_LEAST, SPAN.get(0)),
                            compare(SLAB, Operator.AT_MOST, SPAN.get(1)));
            joins.with(withinSpan).joinLocally("", List.of(intervals, sums), destination);
        }
    }

    /** Sums tuples of the summed side by their key and by so many columns that follow them. */
    private PageSink summing(Worker worker, int following, PageSink next) {
        int[] own = summed.keyPositions(key);
        int[] terms = summed.positions(summed.annotations());
        int width = summed.columns().size();
        int[] added = IntStream.range(width, width + following).toArray();
        PageSink combiner = combiner(worker, key.size() + following, next);
        return new PageSink() {
            @Override
            public void add(Page page) {
                combiner.add(page.select(own).with(page.select(added)).with(page.select(terms)));
            }

            @Override
            public void flush() {
                combiner.flush();
                next.flush();
            }
        };
    }

    /** Turns each row of a key, a span and sums into one for each slab of the span. */
    private PageSink forEachSlab(int slabs, PageSink next) {
        int[] terms =
                IntStream.range(0, summed.annotations().size())
                        .map(at -> key.size() + SPAN.size() + at)
                        .toArray();
        return new PageSink() {
            @Override
            public void add(Page page) {
                Column from = page.column(key.size());
                Column to = page.column(key.size() + 1);
                for (int at = 0; at < slabs; at++) {
                    int slab = at;
                    Page covering =
                            page.filter(row -> from.word(row) <= slab && slab <= to.word(row));
                    next.add(
                            covering.first(key.size())
                                    .with(Column.repeat(slab, covering.rows()))
                                    .with(covering.select(terms)));
                }
            }

            @Override
            public void flush() {
                next.flush();
            }
        };
    }

    private Combiner combiner(Worker worker, int keyWidth, PageSink next) {
        return new Combiner(
                keyWidth,
                summed.annotations().stream().map(joins::annotation).toList(),
                worker.budget() / 4,
                next);
    }

    private static int[] numbers(Column column) {
        return Arrays.stream(column.words(), 0, column.size()).mapToInt(Math::toIntExact).toArray();
    }

    private static Condition compare(String left, Operator operator, String right) {
        return new OrderCondition(
                new Comparand(left, SlabNumbers.INSTANCE),
                operator,
                new Comparand(right, SlabNumbers.INSTANCE));
    }

    /** The numbers of slabs are their own sort keys. */
    private enum SlabNumbers implements SortKeys {
        INSTANCE;

        @Override
        public Column of(Column values) {
            return values;
        }

        @Override
        public int compareWide(Column left, int leftRow, Column right, int rightRow) {
            throw new IllegalStateException("The number of a slab is a word");
        }
    }
}
