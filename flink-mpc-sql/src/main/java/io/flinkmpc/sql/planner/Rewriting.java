package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.planner.scans.Boundary;
import io.flinkmpc.sql.planner.sharing.LargeRepeats;
import io.flinkmpc.sql.planner.trees.Orderings;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Snapshot;
import org.apache.flink.table.planner.delegation.PlannerBase;

/**
 * A tree after the split.
 *
 * @param tree has the row type and the rows of the tree as it was written
 * @param parts the joins that flink-mpc runs
 * @param leftToFlink the joins that Flink runs, each with the reason
 * @param order the ORDER BY and LIMIT of the query's result
 */
record Rewriting(
        RelNode tree, List<SplitQuery.Part> parts, List<String> leftToFlink, List<String> order) {

    /** Splits a tree, whose root may be a sink. */
    static Rewriting of(PlannerBase planner, Boundary boundary, RelNode written) {
        return of(planner, boundary, written, UnaryOperator.identity());
    }

    /** The same, after a change to the tree and to each part of it that is planned by itself. */
    static Rewriting of(
            PlannerBase planner,
            Boundary boundary,
            RelNode written,
            UnaryOperator<RelNode> change) {
        Splitter splitter = new Splitter(boundary);
        UnaryOperator<RelNode> split = tree -> split(planner, splitter, change.apply(tree));
        RelNode tree =
                split.apply(LargeRepeats.cut(written, part -> boundary.once(split.apply(part))));
        if (!splitter.parts().isEmpty()) {
            tree = Trees.withoutJoinHints(tree);
        }
        return new Rewriting(
                Trees.conform(boundary.withOwnScans(tree), written.getRowType()),
                splitter.parts(),
                splitter.leftToFlink(),
                Orderings.atTopOf(written));
    }

    private static RelNode split(PlannerBase planner, Splitter splitter, RelNode tree) {
        if (Trees.hasSubquery(tree) && Trees.contains(tree, Snapshot.class)) {
            splitter.leave("every join: the query has both a subquery and a lookup join");
            return tree;
        }
        return Trees.conform(
                splitter.split(new Normalizer(planner).normalize(tree)), tree.getRowType());
    }
}
