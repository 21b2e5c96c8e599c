package io.flinkmpc.algorithms;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Bags where the paper has sets. An algorithm that merges equal tuples of an ungrouped query counts
 * them in an annotation, and each result is repeated by its count on the way out.
 */
final class Copies {
    static final Label COLUMN = Label.annotation("copies");

    /** A tuple's copies are split until each part has this fraction of a worker's output. */
    private static final double LARGEST_PART = 1.0 / 64;

    private Copies() {}

    /**
     * Counts that stop at the largest long: no enumeration gets that far, and a dangling part may.
     */
    enum Count implements Annotation {
        INSTANCE;

        @Override
        public void plus(Column into, int row, Column from, int fromRow) {
            long sum = into.word(row) + from.word(fromRow);
            into.setWord(row, sum < 0 ? Long.MAX_VALUE : sum);
        }

        @Override
        public void times(Column into, int row, Column from, int fromRow) {
            long left = into.word(row);
            long right = from.word(fromRow);
            boolean fits = Math.multiplyHigh(left, right) == 0 && left * right >= 0;
            into.setWord(row, fits ? left * right : Long.MAX_VALUE);
        }
    }

    /** The relation in a form whose equal tuples can be summed. */
    static Relation counted(Joins joins, Relation relation) {
        if (joins.isGrouped() || relation.columns().contains(COLUMN)) {
            return relation;
        }
        List<Label> columns = Relation.concat(relation.columns(), List.of(COLUMN));
        return relation.map(
                joins.plan(), columns, page -> page.with(Column.repeat(1, page.rows())));
    }

    /** The destination for a join of which some relation is {@link #counted}. */
    static Destination repeating(Joins joins, Destination destination) {
        if (joins.isGrouped()) {
            return destination;
        }
        List<Label> columns = Relation.concat(destination.columns(), List.of(COLUMN));
        return new Destination(
                columns,
                destination.table(),
                false,
                worker -> new Repeater(destination.open(worker)));
    }

    /**
     * Splits each tuple with many copies and a large weight into several, so they can be spread.
     */
    static Relation spread(Joins joins, Relation relation, SemiJoinReduction reduction) {
        if (!relation.columns().contains(COLUMN)) {
            return relation;
        }
        Relation result = Relation.local(joins.plan(), relation.columns());
        int copies = relation.position(COLUMN);
        int weight = relation.position(SemiJoinReduction.WEIGHT);
        Function<Worker, UnaryOperator<Page>> splitting =
                worker -> {
                    double limit = LARGEST_PART * reduction.out(worker) / worker.count();
                    return page -> split(page, copies, weight, limit);
                };
        joins.plan()
                .copy("", List.of(relation.table(), reduction.totals()), result.table(), splitting);
        return result;
    }

    private static Page split(Page page, int copies, int weight, double limit) {
        Page parts = new Page(page.width());
        for (int row = 0; row < page.rows(); row++) {
            long all = page.column(copies).word(row);
            double results = page.column(weight).real(row);
            long count = Math.max(1, Math.min(all, (long) Math.ceil(results / limit)));
            for (long part = 0; part < count; part++) {
                parts.addRow(page, row);
                parts.column(copies)
                        .setWord(parts.rows() - 1, all / count + (part < all % count ? 1 : 0));
                parts.column(weight).setReal(parts.rows() - 1, results / count);
            }
        }
        return parts;
    }

    /** Repeats each row by its last column, and drops that column. */
    private record Repeater(PageSink next) implements PageSink {
        @Override
        public void add(Page page) {
            Page tuples = page.first(page.width() - 1);
            int[] rows = new int[Page.ROWS];
            int count = 0;
            for (int row = 0; row < page.rows(); row++) {
                for (long left = page.column(tuples.width()).word(row); left > 0; left--) {
                    rows[count++] = row;
                    if (count == rows.length) {
                        next.add(tuples.view(rows, count));
                        count = 0;
                    }
                }
            }
            if (count > 0) {
                next.add(tuples.view(rows, count));
            }
        }

        @Override
        public void flush() {
            next.flush();
        }
    }
}
