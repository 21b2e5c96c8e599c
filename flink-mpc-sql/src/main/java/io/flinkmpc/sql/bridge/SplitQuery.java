package io.flinkmpc.sql.bridge;

import io.flinkmpc.Explanation;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.core.query.Rule;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.Table;

/**
 * A query after the split.
 *
 * @param table its result
 * @param joins the parts that flink-mpc runs
 * @param leftToFlink the joins that Flink runs, each with the reason
 * @param order the ORDER BY and LIMIT of its result
 */
@Internal
public record SplitQuery(
        Table table, List<Part> joins, List<String> leftToFlink, List<String> order) {

    /**
     * One join of ours.
     *
     * @param planned gives the join without inputs, with the statistics that choose its plan
     * @param below what Flink does to each input
     * @param above what Flink does to the result
     * @param materialised why all its rows are produced, if they are
     */
    public record Part(
            Rule rule,
            Supplier<MpcJoin> planned,
            JoinRuns runs,
            List<String> below,
            List<String> above,
            Optional<String> materialised) {
        public Part {
            below = List.copyOf(below);
            above = List.copyOf(above);
        }

        public Explanation explain() {
            return planned.get().explain();
        }
    }

    public SplitQuery {
        joins = List.copyOf(joins);
        leftToFlink = List.copyOf(leftToFlink);
        order = List.copyOf(order);
    }

    public SplitQuery(Table table, List<Part> joins, List<String> leftToFlink) {
        this(table, joins, leftToFlink, List.of());
    }
}
