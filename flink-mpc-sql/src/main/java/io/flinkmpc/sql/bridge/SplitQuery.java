package io.flinkmpc.sql.bridge;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.Table;

/**
 * A query after the split.
 *
 * @param table its result
 * @param joins the parts that flink-mpc runs
 * @param leftToFlink the joins that Flink runs, each with the reason
 */
@Internal
public record SplitQuery(Table table, List<Part> joins, List<String> leftToFlink) {

    /**
     * One join of ours.
     *
     * @param below what Flink does to each input
     * @param above what Flink does to the result
     */
    public record Part(MpcJoin join, MpcResult<?> result, List<String> below, List<String> above) {
        public Part {
            below = List.copyOf(below);
            above = List.copyOf(above);
        }
    }

    public SplitQuery {
        joins = List.copyOf(joins);
        leftToFlink = List.copyOf(leftToFlink);
    }
}
