package io.flinkmpc.sql.planner.trees;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.flink.annotation.Internal;

/** The trees directly below a node: its inputs, and the subqueries in its expressions. */
@Internal
public final class Children {
    private Children() {}

    public static List<RelNode> of(RelNode node) {
        List<RelNode> children = new ArrayList<>();
        replace(
                node,
                child -> {
                    children.add(child);
                    return child;
                });
        return children;
    }

    /** The node over other children, or the node itself if none changes. */
    public static RelNode replace(RelNode node, UnaryOperator<RelNode> change) {
        RelNode changed = Trees.withInputs(node, change);
        if (Trees.expressions(node).stream()
                .noneMatch(e -> Expressions.any(e, RexSubQuery.class::isInstance))) {
            return changed;
        }
        return changed.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitSubQuery(RexSubQuery written) {
                        RexSubQuery query = (RexSubQuery) super.visitSubQuery(written);
                        RelNode tree = change.apply(query.rel);
                        return tree.equals(query.rel) ? query : query.clone(tree);
                    }
                });
    }

    /**
     * Changes every node, those below it first. A node that has several parents is changed once.
     */
    public static RelNode bottomUp(RelNode tree, BinaryOperator<RelNode> originalAndRebuilt) {
        return bottomUp(tree, originalAndRebuilt, new IdentityHashMap<>());
    }

    private static RelNode bottomUp(
            RelNode node, BinaryOperator<RelNode> change, IdentityHashMap<RelNode, RelNode> done) {
        RelNode result = done.get(node);
        if (result == null) {
            result = change.apply(node, replace(node, child -> bottomUp(child, change, done)));
            done.put(node, result);
        }
        return result;
    }

    /** All nodes of a tree, each once however many parents it has. */
    public static List<RelNode> distinct(RelNode tree) {
        List<RelNode> nodes = new ArrayList<>();
        bottomUp(
                tree,
                (node, same) -> {
                    nodes.add(node);
                    return node;
                });
        return nodes;
    }

    /** The number of nodes, each as often as it is reached, but no more than {@code limit}. */
    public static int count(RelNode tree, int limit) {
        int count = 1;
        for (RelNode child : of(tree)) {
            if (count < limit) {
                count += count(child, limit - count);
            }
        }
        return count;
    }
}
