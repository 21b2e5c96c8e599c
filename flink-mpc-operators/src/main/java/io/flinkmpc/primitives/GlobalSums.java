package io.flinkmpc.primitives;

import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** Numbers summed over all workers and known to each, in one round of p messages a worker. */
@Internal
public final class GlobalSums {
    private final Table table;

    /** The sums of a table of rows of doubles that is the same at every worker. */
    public GlobalSums(Table table) {
        this.table = table;
    }

    /** Adds a step in which each worker adds its share to an array of {@code count} zeros. */
    public static GlobalSums of(
            PlanBuilder plan, List<Table> reads, int count, BiConsumer<Worker, double[]> share) {
        return of(plan, reads, List.of(), count, share);
    }

    /** The same, in a step that writes other tables too. */
    public static GlobalSums of(
            PlanBuilder plan,
            List<Table> reads,
            List<Table> writes,
            int count,
            BiConsumer<Worker, double[]> share) {
        Table table = plan.table(count, Table.Route.BROADCAST);
        plan.step(
                "",
                reads,
                Stream.concat(writes.stream(), Stream.of(table)).toList(),
                worker -> {
                    double[] numbers = new double[count];
                    share.accept(worker, numbers);
                    if (Arrays.stream(numbers).anyMatch(number -> number != 0)) {
                        worker.write(table).add(Page.ofReals(numbers));
                    }
                });
        return new GlobalSums(table);
    }

    /** The number of tuples of each relation. */
    public static GlobalSums sizes(PlanBuilder plan, List<Relation> relations) {
        return of(
                plan,
                Relation.tables(relations),
                relations.size(),
                (worker, sizes) ->
                        Arrays.setAll(
                                sizes, index -> worker.read(relations.get(index).table()).rows()));
    }

    /** The table that a step must read to call {@link #read}. */
    public Table table() {
        return table;
    }

    /** The sums, to the last bit the same at every worker. */
    public double[] read(Worker worker) {
        Page shares = worker.read(table).readAll();
        double[] sums = new double[table.width()];
        for (int index = 0; index < sums.length; index++) {
            for (int row = 0; row < shares.rows(); row++) {
                sums[index] += shares.column(index).real(row);
            }
        }
        return sums;
    }
}
