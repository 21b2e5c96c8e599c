package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.sql.bridge.TupleSource;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;

/**
 * Has flink-mpc parse the CSV tables under the joins and aggregates that are left to Flink. Those
 * read all rows, so no limit could have been pushed into the source.
 */
final class RemainingScans {
    private RemainingScans() {}

    static RelNode rewrite(RelNode tree, StreamExecutionEnvironment environment) {
        // A hint names the tables that it is about.
        if (Trees.anyNode(tree, node -> node instanceof Join join && !join.getHints().isEmpty())) {
            return tree;
        }
        List<RelNode> readers = new ArrayList<>();
        replace(
                tree,
                reader -> {
                    readers.add(reader);
                    return reader;
                });
        return readers.isEmpty()
                ? tree
                : replace(tree, new OwnScans(environment, readers)::rewrite);
    }

    private static RelNode replace(RelNode node, UnaryOperator<RelNode> change) {
        if (node instanceof Correlate) {
            return node;
        }
        boolean readsAll = node instanceof Join || node instanceof Aggregate;
        return Trees.withInputs(
                node,
                input ->
                        readsAll && readsColumnsOfATable(input)
                                ? change.apply(input)
                                : replace(input, change));
    }

    /** A table that flink-mpc itself provides is read by it in any case. */
    private static boolean readsColumnsOfATable(RelNode input) {
        Calc calc = Calc.of(input);
        return input instanceof Project
                && !calc.read().isEmpty()
                && calc.input().getTable() instanceof TableSourceTable table
                && !(table.tableSource() instanceof TupleSource);
    }
}
