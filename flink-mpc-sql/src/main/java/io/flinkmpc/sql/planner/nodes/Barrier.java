package io.flinkmpc.sql.planner.nodes;

import org.apache.calcite.rel.RelNode;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;

/**
 * Keeps Flink from merging what is above a subtree into it. Flink shares two subtrees only if they
 * are equal after its rewrites, so a filter or expression that we add must not sink into a view or
 * a scan that is used elsewhere too. The node is dropped before the plan becomes physical.
 */
@Internal
public final class Barrier implements Operator {
    private Barrier() {}

    public static RelNode above(RelNode tree) {
        return MpcRel.over(tree, new Barrier());
    }

    @Override
    public String name() {
        return "MpcBarrier";
    }

    @Override
    public ExecNode<?> toExecNode(RelNode physical) {
        return new MpcExecNode.PassThrough(physical);
    }
}
