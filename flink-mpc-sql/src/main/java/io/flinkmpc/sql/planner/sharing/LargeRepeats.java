package io.flinkmpc.sql.planner.sharing;

import io.flinkmpc.sql.planner.trees.Children;
import java.util.IdentityHashMap;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.annotation.Internal;

/**
 * Cuts the large subtrees that have several parents out of a query, before any pass visits each of
 * them once for each path to it. Small ones stay, so that predicates still reach into them and
 * their joins become part of the blocks above; {@link Repeats} shares what is equal after that.
 */
@Internal
public final class LargeRepeats {
    /** Few views that are written by hand have this many nodes. */
    private static final int LARGE = 150;

    /** Flink's optimiser takes about a second for this many nodes, and each level doubles that. */
    private static final int TOO_LARGE_TO_COPY = 600;

    private LargeRepeats() {}

    static boolean isLarge(RelNode tree) {
        return Children.count(tree, LARGE) >= LARGE;
    }

    /**
     * The tree with a leaf in place of each, which {@code run} gives for it. Inner ones come first.
     */
    public static RelNode cut(RelNode tree, UnaryOperator<RelNode> run) {
        IdentityHashMap<RelNode, Integer> parents = new IdentityHashMap<>();
        for (RelNode node : Children.distinct(tree)) {
            Children.of(node).forEach(child -> parents.merge(child, 1, Integer::sum));
        }
        return Children.bottomUp(
                tree,
                (node, rebuilt) ->
                        parents.getOrDefault(node, 0) > 1
                                        && Children.count(rebuilt, TOO_LARGE_TO_COPY)
                                                >= TOO_LARGE_TO_COPY
                                        && RelOptUtil.getVariablesUsed(rebuilt).isEmpty()
                                ? run.apply(rebuilt)
                                : rebuilt);
    }
}
