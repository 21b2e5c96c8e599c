package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Multi-search (Hu and Yi, section 2): sorts X and Y together, and carries the last element of Y
 * forward, within each worker and from one worker to the later ones.
 */
@Internal
public final class MultiSearch {
    private static final Label SIDE = Label.statistic("side");

    private final Relation sorted;
    private final Table earlier;
    private final Relation result;
    private final int[] xColumns;
    private final int[] yColumns;
    private final int side;
    private final long ySide;

    private MultiSearch(
            PlanBuilder plan, Relation sorted, List<Label> xRest, List<Label> yRest, long ySide) {
        this.sorted = sorted;
        this.side = sorted.position(SIDE);
        this.ySide = ySide;
        this.xColumns = sorted.positions(xRest);
        this.yColumns = sorted.positions(yRest);
        this.earlier = plan.table(yRest.size(), Table.Route.SENT);
        this.result = Relation.local(plan, Relation.concat(xRest, yRest));
    }

    /**
     * Each tuple of X followed by its predecessor in Y, or by NULLs if it has none; both without
     * their keys. The key is the first column of each, and the only name that they share.
     *
     * @param order compares rows by their first column
     * @param strict whether a predecessor must be smaller, or may be equal too
     */
    public static Relation of(
            PlanBuilder plan, Relation x, Relation y, RowOrder order, boolean strict) {
        List<Label> xRest = x.columns().subList(1, x.columns().size());
        List<Label> yRest = y.columns().subList(1, y.columns().size());
        Relation both =
                Relation.local(
                        plan, Relation.concat(Relation.concat(x.columns(), yRest), List.of(SIDE)));
        // Of equal keys, an element of Y comes first exactly if it counts as a predecessor.
        long ySide = strict ? 1 : -1;
        pad(plan, x, both, 0);
        pad(plan, y, both, ySide);
        Relation sorted = SampleSort.of(plan, both, order.thenByWord(both.position(SIDE)));
        MultiSearch search = new MultiSearch(plan, sorted, xRest, yRest, ySide);
        plan.step("", List.of(search.sorted.table()), List.of(search.earlier), search::sendLast);
        plan.step(
                "find predecessors",
                List.of(search.sorted.table(), search.earlier),
                List.of(search.result.table()),
                search::find);
        return search.result;
    }

    /**
     * Adds a step that copies one side into the common table, with NULL for the other's columns.
     */
    private static void pad(PlanBuilder plan, Relation source, Relation both, long mark) {
        int[] origins = both.columns().stream().mapToInt(source.columns()::indexOf).toArray();
        plan.step(
                "",
                List.of(source.table()),
                List.of(both.table()),
                worker ->
                        worker.read(source.table())
                                .forEach(
                                        page ->
                                                worker.write(both.table())
                                                        .add(padded(page, origins, mark))));
    }

    /** The mark goes in the last column. */
    private static Page padded(Page page, int[] origins, long mark) {
        Column nulls = new Column();
        Column marks = new Column();
        for (int row = 0; row < page.rows(); row++) {
            nulls.addNull();
            marks.addWord(mark);
        }
        Column[] columns = new Column[origins.length];
        Arrays.setAll(columns, index -> origins[index] < 0 ? nulls : page.column(origins[index]));
        columns[columns.length - 1] = marks;
        return new Page(page.rows(), columns);
    }

    private void sendLast(Worker worker) {
        Page last = new Page(yColumns.length);
        worker.read(sorted.table()).forEach(page -> keepLast(elementsOfY(page), last));
        PrefixSums.sendToLater(worker, earlier, last);
    }

    private void find(Worker worker) {
        Page last = new Page(yColumns.length);
        IntStream.range(0, last.width()).forEach(index -> last.column(index).addNull());
        last.endRows(1);
        worker.read(earlier).forEach(page -> keepLast(page, last));
        worker.read(sorted.table())
                .forEach(
                        page -> {
                            answer(worker, page, last);
                            keepLast(elementsOfY(page), last);
                        });
    }

    private void answer(Worker worker, Page page, Page carried) {
        Page elements = page.select(xColumns);
        Page candidates = page.select(yColumns);
        Page found = new Page(xColumns.length);
        Page predecessors = new Page(yColumns.length);
        for (int row = 0, latest = -1; row < page.rows(); row++) {
            if (page.column(side).word(row) == ySide) {
                latest = row;
            } else {
                found.addRow(elements, row);
                predecessors.addRow(latest < 0 ? carried : candidates, Math.max(0, latest));
            }
            // One long predecessor may be repeated for every row of the page.
            if (row == page.rows() - 1 || predecessors.footprint() >= PageBuffer.LARGEST) {
                worker.write(result.table()).add(found.with(predecessors));
                found.clear();
                predecessors.clear();
            }
        }
    }

    private Page elementsOfY(Page page) {
        return page.select(yColumns).filter(row -> page.column(side).word(row) == ySide);
    }

    private static void keepLast(Page page, Page last) {
        if (page.rows() > 0) {
            last.clear();
            last.addRow(page, page.rows() - 1);
        }
    }
}
