package io.flinkmpc.algorithms.grid;

import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The tables from which every worker reads the exact size of each relation and a {@link Histogram}
 * of each dimension.
 *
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
    /** Up to this many workers, p summaries for each cost less than one more round. */
    static final int FEW_WORKERS = 4;

    /** Adds the steps that measure some relations. */
    public static ValueStatistics of(PlanBuilder plan, List<Relation> relations) {
        return new KeySampling(plan, relations).statistics();
    }

    /** The tables that a step must read to call {@link #sizes(Worker)} and {@link #histograms}. */
    public List<Table> tables() {
        return Stream.of(List.of(sizes), heavy, buckets).flatMap(List::stream).toList();
    }

    public double[] sizes(Worker worker) {
        return new GlobalSums(sizes).read(worker);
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
    public ValueStatistics localTables(PlanBuilder plan) {
        UnaryOperator<Table> like = table -> plan.table(table.width(), Table.Route.LOCAL);
        return new ValueStatistics(
                dimensions,
                like.apply(sizes),
                heavy.stream().map(like).toList(),
                buckets.stream().map(like).toList(),
                bucketCount);
    }

    public void copyTo(Worker worker, ValueStatistics copy) {
        List<Table> from = tables();
        List<Table> to = copy.tables();
        IntStream.range(0, from.size())
                .forEach(
                        index -> worker.read(from.get(index)).forEach(worker.write(to.get(index))));
    }
}
