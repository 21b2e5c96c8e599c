package io.flinkmpc.local.conditions;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * Finds the rows of a range that pass some comparisons with a probe, as runs of consecutive rows.
 *
 * <p>Comparisons on the column that the range is sorted by narrow it by binary search. The others
 * descend a tree of {@link Extremes}, and stop at a node whose rows all pass or all fail. With one
 * such comparison that takes logarithmic time for each run.
 */
@Internal
public final class RunSearch {
    /** A range of up to this many rows is read through. */
    private static final int SHORT = 4 * Extremes.LEAF;

    private static final int STEPS_BETWEEN_CHECKS = 1 << 16;

    private final Page tuples;
    private final int sorted;
    private final Workspace workspace;
    private final Map<Integer, Extremes> extremes = new HashMap<>();
    private final List<Limit> narrowing = new ArrayList<>();
    private final List<Limit> others = new ArrayList<>();

    /** The limits in {@link #others} that apply to the present probe, each with its tree. */
    private Limit[] active = {};

    private Extremes[] trees = {};
    private int activeCount;
    private int probe;
    private int from;
    private int to;
    private int runFrom;
    private int runTo;
    private long steps;
    private long unchecked;

    /**
     * A comparison of a column of sort keys, on its left, with the probes.
     *
     * @param probes sort keys, none NULL unless the operator is {@link Operator#UNMATCHED}; the
     *     same holds for the column
     */
    public record Limit(int column, SortKeys order, Operator operator, Column probes) {}

    /** Takes runs in their order. */
    @FunctionalInterface
    public interface RunSink {
        /** Returns whether more are wanted. */
        boolean accept(int from, int to);
    }

    /** Takes the column by which each range that will be searched is sorted, or -1. */
    public RunSearch(Page tuples, int sorted, Workspace workspace) {
        this.tuples = tuples;
        this.sorted = sorted;
        this.workspace = workspace;
    }

    /** Sets the comparisons for the next page of probes. */
    public void aim(List<Limit> limits) {
        narrowing.clear();
        others.clear();
        for (Limit limit : limits) {
            boolean isRange = !(limit.operator.holds(-1) && limit.operator.holds(1));
            (limit.column == sorted && isRange ? narrowing : others).add(limit);
        }
        active = new Limit[others.size()];
        trees = new Extremes[others.size()];
    }

    /** Gives the runs of a range for one row of the probes. */
    public void search(int row, int start, int end, RunSink sink) {
        probe = row;
        from = start;
        to = end;
        for (Limit limit : narrowing) {
            narrow(limit);
        }
        activeCount = 0;
        for (Limit limit : others) {
            if (!limit.probes.isNull(row)) {
                active[activeCount++] = limit;
            }
        }
        runFrom = from;
        runTo = activeCount == 0 ? to : from;
        boolean wanted =
                activeCount == 0 || (to - from <= SHORT ? scan(from, to, sink) : walk(sink));
        if (wanted && runFrom < runTo) {
            sink.accept(runFrom, runTo);
        }
        workspace.enumerated(1 + steps);
        unchecked += 1 + steps;
        steps = 0;
        if (unchecked >= STEPS_BETWEEN_CHECKS) {
            workspace.checkCancelled();
            unchecked = 0;
        }
    }

    /** The row with the extreme key of a column among {@code best}, which may be -1, and a run. */
    public int extreme(int column, SortKeys order, boolean greatest, int best, int start, int end) {
        return extremesOf(column, order).extend(greatest, best, start, end);
    }

    private void narrow(Limit limit) {
        Operator operator = limit.operator;
        if (!operator.holds(-1)) {
            from = firstAbove(limit, operator.holds(0) ? -1 : 0);
        }
        if (!operator.holds(1)) {
            to = firstAbove(limit, operator.holds(0) ? 0 : -1);
        }
    }

    /** The first row of the range whose comparison with the probe has a greater sign. */
    private int firstAbove(Limit limit, int sign) {
        int low = from;
        int high = to;
        while (low < high) {
            steps++;
            int middle = (low + high) >>> 1;
            if (sign(limit, middle) > sign) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private boolean walk(RunSink sink) {
        for (int index = 0; index < activeCount; index++) {
            trees[index] = extremesOf(active[index].column, active[index].order);
        }
        int node = Extremes.leavesFor(tuples.rows()) + from / Extremes.LEAF;
        int length = Extremes.LEAF;
        int first = from - from % length;
        while (first + length < to) {
            node /= 2;
            length *= 2;
            first -= first % length;
        }
        return visit(node, first, length, sink);
    }

    private boolean visit(int node, int first, int length, RunSink sink) {
        int start = Math.max(from, first);
        int end = Math.min(to, first + length);
        if (start >= end) {
            return true;
        }
        steps++;
        boolean all = true;
        for (int index = 0; index < activeCount; index++) {
            Limit limit = active[index];
            int highest = sign(limit, trees[index].under(node, true));
            boolean some = false;
            for (int sign = sign(limit, trees[index].under(node, false)); sign <= highest; sign++) {
                some |= limit.operator.holds(sign);
                all &= limit.operator.holds(sign);
            }
            if (!some) {
                return true;
            }
        }
        if (all) {
            return found(start, end, sink);
        }
        int half = length / 2;
        return length == Extremes.LEAF
                ? scan(start, end, sink)
                : visit(2 * node, first, half, sink)
                        && visit(2 * node + 1, first + half, half, sink);
    }

    private boolean scan(int start, int end, RunSink sink) {
        steps += end - start;
        for (int row = start; row < end; row++) {
            boolean passes = true;
            for (int index = 0; passes && index < activeCount; index++) {
                passes = active[index].operator.holds(sign(active[index], row));
            }
            if (passes && !found(row, row + 1, sink)) {
                return false;
            }
        }
        return true;
    }

    private boolean found(int start, int end, RunSink sink) {
        if (start != runTo) {
            if (runFrom < runTo && !sink.accept(runFrom, runTo)) {
                return false;
            }
            runFrom = start;
        }
        runTo = end;
        return true;
    }

    private int sign(Limit limit, int row) {
        return Integer.signum(
                limit.order.compare(tuples.column(limit.column), row, limit.probes, probe));
    }

    private Extremes extremesOf(int column, SortKeys order) {
        return extremes.computeIfAbsent(
                column, unused -> new Extremes(tuples.column(column), order));
    }
}
