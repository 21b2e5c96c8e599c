package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.rounds.PlanBuilder;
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
                worker -> {
                    long[] seen = {0};
                    worker.read(relation.table())
                            .forEach(
                                    page -> {
                                        Column numbers = new Column();
                                        for (int row = 0; row < page.rows(); row++) {
                                            numbers.addWord(
                                                    seen[0]++ * worker.count() + worker.index());
                                        }
                                        worker.write(numbered.table()).add(page.with(numbers));
                                    });
                });
        return numbered;
    }
}
