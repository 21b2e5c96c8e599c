package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.planner.keys.Normalizer;
import io.flinkmpc.sql.planner.scans.Boundary;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Snapshot;
import org.apache.flink.table.planner.delegation.PlannerBase;

/**
 * A tree after the split.
 *
 * @param tree has the row type and the rows of the tree as it was written
 * @param parts the joins that flink-mpc runs
 * @param leftToFlink the joins that Flink runs, each with the reason
 */
record Rewriting(RelNode tree, List<SplitQuery.Part> parts, List<String> leftToFlink) {

    /** Splits a tree, whose root may be a sink. */
    static Rewriting of(PlannerBase planner, Boundary boundary, RelNode written) {
        if (Trees.hasSubquery(written) && Trees.contains(written, Snapshot.class)) {
            return new Rewriting(
                    written,
                    List.of(),
                    List.of("every join: the query has both a subquery and a lookup join"));
        }
        Splitter splitter = new Splitter(boundary);
        RelNode split = splitter.rewrite(new Normalizer(planner).normalize(written));
        if (!splitter.parts().isEmpty()) {
            split = Trees.withoutJoinHints(split);
        }
        return new Rewriting(
                Trees.conform(boundary.withOwnScans(split), written.getRowType()),
                splitter.parts(),
                splitter.leftToFlink());
    }
}
