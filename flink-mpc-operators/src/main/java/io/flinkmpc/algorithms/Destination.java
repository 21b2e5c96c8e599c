package io.flinkmpc.algorithms;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.function.Function;
import org.apache.flink.annotation.Internal;

/**
 * Where the results of a join go as they arise: to the job's output, into a relation, or into a
 * sum.
 *
 * @param columns the columns that it takes
 * @param table the table that a step must declare to open it
 * @param groups whether it sums the annotations of equal rows, so that a join may do so early
 */
@Internal
public record Destination(
        List<String> columns, Table table, boolean groups, Function<Worker, PageSink> opener) {
    public static Destination of(Relation relation) {
        return new Destination(
                relation.columns(),
                relation.table(),
                false,
                worker -> worker.write(relation.table()));
    }

    public static Destination of(SumByKey sum) {
        return new Destination(sum.partial().columns(), sum.partial().table(), true, sum::open);
    }

    /** A sink that the step must flush. */
    PageSink open(Worker worker) {
        return opener.apply(worker);
    }
}
