package io.flinkmpc.primitives;

import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** Gives the tuples of a relation distinct numbers, with no exchange. They are not consecutive. */
@Internal
public final class RowNumbers {
    private RowNumbers() {}

    /** The relation with one more column. */
    public static Relation add(PlanBuilder plan, Relation relation, Label name) {
        Relation numbered =
                Relation.local(plan, Relation.concat(relation.columns(), List.of(name)));
        plan.step(
                "",
                List.of(relation.table()),
                List.of(numbered.table()),
                worker -> forEach(worker, relation.table(), worker.write(numbered.table())));
        return numbered;
    }

    /** Reads the worker's tuples, each followed by its position times p plus the worker's index. */
    public static void forEach(Worker worker, Table table, PageSink sink) {
        worker.read(table).forEachNumbered(worker.index(), worker.count(), sink);
    }
}
