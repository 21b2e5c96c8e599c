package io.flinkmpc.sql.bridge;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import java.util.List;
import java.util.Optional;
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
     * @param below what Flink does to each input
     * @param above what Flink does to the result
     * @param listing why all its rows are listed, if they are
     */
    public record Part(
            MpcJoin join,
            MpcResult<?> result,
            List<String> below,
            List<String> above,
            Optional<String> listing) {
        public Part {
            below = List.copyOf(below);
            above = List.copyOf(above);
        }

        public Part(MpcJoin join, MpcResult<?> result, List<String> below, List<String> above) {
            this(join, result, below, above, Optional.empty());
        }

        public Part listedBecause(String reason) {
            return new Part(join, result, below, above, Optional.of(reason));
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
