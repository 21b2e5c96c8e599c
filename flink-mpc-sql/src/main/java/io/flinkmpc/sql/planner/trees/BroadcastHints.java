package io.flinkmpc.sql.planner.trees;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.TableScan;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.hint.FlinkHints;
import org.apache.flink.table.planner.hint.JoinStrategy;
import org.apache.flink.table.planner.plan.optimize.QueryHintsResolver;

/**
 * The tables on the sides that a query's BROADCAST hints name. A multi-way join has no sides, so
 * the hint holds for each of its inputs that reads only such tables.
 *
 * @param tables by their qualified names
 */
@Internal
public record BroadcastHints(Set<List<String>> tables) {
    public static BroadcastHints in(RelNode written) {
        Set<List<String>> tables = new HashSet<>();
        if (Trees.anyNode(written, node -> !optionsOf(node).isEmpty())) {
            forEach(
                    resolved(written),
                    node -> {
                        if (optionsOf(node).contains(FlinkHints.LEFT_INPUT)) {
                            tables.addAll(tablesOf(node.getInput(0)));
                        } else if (optionsOf(node).contains(FlinkHints.RIGHT_INPUT)) {
                            tables.addAll(tablesOf(node.getInput(1)));
                        }
                    });
        }
        return new BroadcastHints(tables);
    }

    /** Whether an input of a join is to be broadcast. */
    public boolean cover(RelNode input) {
        return !tables.isEmpty()
                && !tablesOf(input).isEmpty()
                && tables.containsAll(tablesOf(input));
    }

    /** With a side in place of each name. Under {@code install}, Flink has done that already. */
    private static RelNode resolved(RelNode tree) {
        boolean isResolved =
                Trees.anyNode(
                        tree,
                        node ->
                                optionsOf(node).contains(FlinkHints.LEFT_INPUT)
                                        || optionsOf(node).contains(FlinkHints.RIGHT_INPUT));
        return isResolved ? tree : tree.accept(new QueryHintsResolver());
    }

    private static List<String> optionsOf(RelNode node) {
        return node instanceof Join join
                ? join.getHints().stream()
                        .filter(
                                hint ->
                                        hint.hintName.equalsIgnoreCase(
                                                JoinStrategy.BROADCAST.getJoinHintName()))
                        .flatMap(hint -> hint.listOptions.stream())
                        .toList()
                : List.of();
    }

    private static Set<List<String>> tablesOf(RelNode tree) {
        Set<List<String>> tables = new HashSet<>();
        forEach(
                tree,
                node -> {
                    if (node instanceof TableScan scan) {
                        tables.add(scan.getTable().getQualifiedName());
                    }
                });
        return tables;
    }

    private static void forEach(RelNode tree, Consumer<RelNode> action) {
        Trees.anyNode(
                tree,
                node -> {
                    action.accept(node);
                    return false;
                });
    }
}
