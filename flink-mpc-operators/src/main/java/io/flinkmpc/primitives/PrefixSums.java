package io.flinkmpc.primitives;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Prefix sums in one round: each worker tells the later ones its total. Tuples are taken in the
 * order that they lie in, worker by worker, which after a {@link SampleSort} is sorted order.
 */
@Internal
public final class PrefixSums {
    private PrefixSums() {}

    /** Each tuple, followed by the sum of a column over it and all tuples before it. */
    public static Relation of(
            PlanBuilder plan, Relation input, Label column, Annotation sum, Label name) {
        int terms = input.position(column);
        Table earlier = plan.table(1, Table.Route.SENT);
        Relation result = Relation.local(plan, Relation.concat(input.columns(), List.of(name)));
        plan.step(
                "",
                List.of(input.table()),
                List.of(earlier),
                worker -> {
                    Running total = new Running(sum);
                    worker.read(input.table())
                            .forEach(page -> total.add(page.column(terms), page.rows()));
                    sendToLater(worker, earlier, new Page(1, total.value));
                });
        plan.step(
                "prefix sums",
                List.of(input.table(), earlier),
                List.of(result.table()),
                worker -> {
                    Running total = new Running(sum);
                    worker.read(earlier).forEach(page -> total.add(page.column(0), page.rows()));
                    worker.read(input.table())
                            .forEach(
                                    page -> {
                                        Column sums = total.add(page.column(terms), page.rows());
                                        worker.write(result.table()).add(page.with(sums));
                                    });
                });
        return result;
    }

    /** Sends a page to every worker with a higher index, where pages lie in the senders' order. */
    static void sendToLater(Worker worker, Table table, Page page) {
        for (int target = worker.index() + 1; target < worker.count(); target++) {
            worker.send(table).to(target).add(page);
        }
    }

    /** A sum so far. */
    private static final class Running {
        private final Annotation sum;
        private final Column value = new Column();

        Running(Annotation sum) {
            this.sum = sum;
            value.addNull();
        }

        /** Adds terms, and returns the sum after each. */
        Column add(Column terms, int rows) {
            Column sums = new Column();
            for (int row = 0; row < rows; row++) {
                sum.plus(value, 0, terms, row);
                sums.add(value, 0);
                if (value.isBytes(0)) {
                    // Drops the bytes of the sum that was replaced.
                    value.clear();
                    value.add(sums, row);
                }
            }
            return sums;
        }
    }
}
