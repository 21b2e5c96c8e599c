package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.flink.annotation.Internal;

/** Gives the tuples of a relation distinct numbers, with no exchange. They are not consecutive. */
@Internal
public final class RowNumbers {
    private RowNumbers() {}

    /** The relation with one more column. */
    public static Relation add(PlanBuilder plan, Relation relation, Label name) {
        Relation numbered =
                Relation.local(plan, Relation.concat(relation.columns(), List.of(name)));
        plan.copy("", List.of(relation.table()), numbered.table(), RowNumbers::numbering);
        return numbered;
    }

    private static UnaryOperator<Page> numbering(Worker worker) {
        long[] seen = {0};
        return page -> {
            long[] numbers = new long[page.rows()];
            Arrays.setAll(numbers, row -> seen[0]++ * worker.count() + worker.index());
            return page.with(Column.ofWords(numbers));
        };
    }
}
