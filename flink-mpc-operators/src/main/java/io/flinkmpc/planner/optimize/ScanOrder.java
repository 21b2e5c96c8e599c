package io.flinkmpc.planner.optimize;

import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.planner.plan.PhysicalOperator;
import io.flinkmpc.planner.plan.PlanNode;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * The order in which scans may wait for one another: the smaller relation is read first. Where
 * sizes are unknown, that with fewer neighbours is, as the dimensions of a star are before its
 * centre.
 */
final class ScanOrder {
    private final JobTraits job;
    private final Comparator<Integer> earlier;
    private final int relations;

    ScanOrder(JobTraits job, List<Estimate> estimates) {
        this.job = job;
        this.relations = estimates.size();
        long[] neighbours =
                estimates.stream()
                        .mapToLong(
                                own ->
                                        estimates.stream()
                                                .filter(other -> !own.sharedWith(other).isEmpty())
                                                .count())
                        .toArray();
        this.earlier =
                Comparator.<Integer, Boolean>comparing(input -> !job.hinted().contains(input))
                        .thenComparingDouble(
                                input ->
                                        estimates.get(input).sized()
                                                ? estimates.get(input).rows()
                                                : Double.POSITIVE_INFINITY)
                        .thenComparingLong(input -> neighbours[input]);
    }

    /** All inputs, the earliest first. */
    List<Integer> inputs() {
        return IntStream.range(0, relations).boxed().sorted(earlier).toList();
    }

    /**
     * Whether the scan of one input can send tables to that of another. These only go forward in
     * the order, and a scan that already depends on a later one sends nothing, so no cycle can
     * arise.
     */
    boolean mayFeed(int from, int to) {
        return waits(to)
                && isBefore(from, to)
                && job.scanOf(from).orElseThrow().after().stream()
                        .noneMatch(other -> waits(other) && isBefore(from, other));
    }

    /** Of the scans in one task, only the first may wait. */
    private boolean waits(int input) {
        return job.scanOf(input).filter(scan -> scan.waits() && scan.inputs().size() == 1).stream()
                .anyMatch(
                        scan ->
                                scan.after().stream()
                                        .noneMatch(
                                                other ->
                                                        isBefore(other, input)
                                                                && job.scanOf(other)
                                                                        .orElseThrow()
                                                                        .after()
                                                                        .contains(input)));
    }

    private boolean isBefore(int first, int second) {
        int order = earlier.compare(first, second);
        return order < 0 || (order == 0 && first < second);
    }

    /** Whether the order rests on anything that is known. */
    boolean isSmaller(int first, int second) {
        return earlier.compare(first, second) < 0;
    }

    /** The same for two plans. False unless both do all their work in their scans. */
    boolean mayFeed(PlanNode from, PlanNode to) {
        OptionalInt sender = inputOf(from);
        OptionalInt receiver = inputOf(to);
        return sender.isPresent()
                && receiver.isPresent()
                && mayFeed(sender.getAsInt(), receiver.getAsInt());
    }

    /** Whether a plan reads only relations that the user wants broadcast. */
    boolean isHinted(PlanNode plan) {
        return !job.hinted().isEmpty()
                && (plan.operator() instanceof Basic.Scan scan
                        ? job.hinted().contains(scan.input())
                        : plan.operator() instanceof Matching.RuntimeFilter
                                ? isHinted(plan.input())
                                : plan.inputs().stream().allMatch(this::isHinted));
    }

    private static OptionalInt inputOf(PlanNode node) {
        PhysicalOperator operator = node.operator();
        if (operator instanceof Basic.Scan scan) {
            return OptionalInt.of(scan.input());
        }
        boolean takesPageByPage =
                operator instanceof Basic.Filter
                        || operator instanceof Basic.Project
                        || operator instanceof Aggregation.Partial
                        || operator instanceof Matching.RuntimeFilter;
        return takesPageByPage ? inputOf(node.input()) : OptionalInt.empty();
    }
}
