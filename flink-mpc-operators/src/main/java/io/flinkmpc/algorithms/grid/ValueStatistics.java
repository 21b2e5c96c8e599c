package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The tables that hold the exact size of each relation and a {@link Histogram} of each dimension.
 *
 * @param sizes rows that add up to the tuples of each relation, then to its bytes
 * @param heavy for each dimension: a heavy value, its weight and its degrees
 * @param buckets for each dimension: a bucket of other values, its weight and its degrees
 */
@Internal
public record ValueStatistics(
        List<Dimension> dimensions,
        Table sizes,
        List<Table> heavy,
        List<Table> buckets,
        int bucketCount) {
    /** Adds the steps that measure some relations for every worker. */
    public static ValueStatistics of(PlanBuilder plan, List<Relation> relations) {
        ValueStatistics collected = SampledKeys.of(plan, relations, false).values();
        ValueStatistics everywhere = collected.emptyCopy(plan, Table.Route.BROADCAST);
        plan.step(
                "publish the statistics",
                collected.tables(),
                everywhere.tables(),
                worker -> collected.copyTo(worker, everywhere));
        return everywhere;
    }

    static ValueStatistics empty(
            PlanBuilder plan,
            List<Dimension> dimensions,
            int relations,
            int bucketCount,
            Table.Route route) {
        return new ValueStatistics(
                dimensions,
                plan.table(2 * relations, route),
                dimensions.stream()
                        .map(one -> plan.table(Histogram.heavyWidth(one), route))
                        .toList(),
                dimensions.stream()
                        .map(one -> plan.table(Histogram.bucketWidth(one), route))
                        .toList(),
                bucketCount);
    }

    /** The tables that a step must read to call {@link #sizes(Worker)} and {@link #histograms}. */
    public List<Table> tables() {
        return Stream.of(List.of(sizes), heavy, buckets).flatMap(List::stream).toList();
    }

    /** Tells worker 0 of one sender's tuples of a relation. */
    void addSize(Sender sender, int relation, long rows, double bytes) {
        double[] row = new double[sizes.width()];
        row[relation] = rows;
        row[row.length / 2 + relation] = bytes;
        sender.send(sizes).to(0).add(Page.ofReals(row));
    }

    /** The tuples of each relation. */
    public double[] sizes(Worker worker) {
        return Arrays.copyOf(new GlobalSums(sizes).read(worker), sizes.width() / 2);
    }

    /** About the bytes that a tuple of each relation takes in an exchange; 1 at least. */
    public double[] widths(Worker worker) {
        double[] sums = new GlobalSums(sizes).read(worker);
        double[] widths = new double[sums.length / 2];
        Arrays.setAll(
                widths,
                index -> Math.max(1, sums[widths.length + index] / Math.max(1, sums[index])));
        return widths;
    }

    public List<Histogram> histograms(Worker worker) {
        return IntStream.range(0, dimensions.size())
                .mapToObj(
                        index ->
                                new Histogram(
                                        dimensions.get(index),
                                        worker.read(heavy.get(index)).readAll(),
                                        worker.read(buckets.get(index)).readAll(),
                                        bucketCount))
                .toList();
    }

    /** New tables for {@link #copyTo}; left empty, they describe empty relations. */
    public ValueStatistics emptyCopy(PlanBuilder plan, Table.Route route) {
        return empty(plan, dimensions, sizes.width() / 2, bucketCount, route);
    }

    public void copyTo(Worker worker, ValueStatistics copy) {
        if (worker.read(sizes).rows() > 0) {
            worker.write(copy.sizes).add(Page.ofReals(new GlobalSums(sizes).read(worker)));
        }
        for (int index = 0; index < dimensions.size(); index++) {
            worker.read(heavy.get(index)).forEach(worker.write(copy.heavy.get(index)));
            worker.read(buckets.get(index)).forEach(worker.write(copy.buckets.get(index)));
        }
    }
}
