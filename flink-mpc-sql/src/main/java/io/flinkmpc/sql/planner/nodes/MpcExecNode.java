package io.flinkmpc.sql.planner.nodes;

import java.util.Collections;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.nodes.FlinkRelNode;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNodeConfig;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNodeContext;
import org.apache.flink.table.planner.plan.nodes.exec.InputProperty;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.common.CommonExecExchange;

/**
 * The execution node of an {@link Operator}. It counts as an exchange, since Flink would fuse any
 * other node with its neighbours into one multiple-input operator, and a join has exchanges inside.
 */
abstract class MpcExecNode extends CommonExecExchange implements BatchExecNode<RowData> {
    /** Flink looks up the name and version of its own nodes in a fixed list. */
    static final ExecNodeContext CONTEXT = new ExecNodeContext("mpc_1");

    MpcExecNode(RelNode physical, InputProperty.DamBehavior inputs) {
        super(
                ExecNodeContext.newNodeId(),
                CONTEXT,
                new Configuration(),
                Collections.nCopies(
                        physical.getInputs().size(),
                        InputProperty.builder().damBehavior(inputs).build()),
                FlinkTypeFactory.toLogicalRowType(physical.getRowType()),
                ((FlinkRelNode) physical).getRelDetailedDescription());
    }

    @SuppressWarnings("unchecked") // Every node of a batch plan gives RowData.
    static Transformation<RowData> rowsOf(Transformation<?> translated) {
        return (Transformation<RowData>) translated;
    }

    final Transformation<RowData> input(int position, PlannerBase planner) {
        return rowsOf(getInputEdges().get(position).translateToPlan(planner));
    }

    /** Adds no operator to the job. */
    static class PassThrough extends MpcExecNode {
        PassThrough(RelNode physical) {
            super(physical, InputProperty.DamBehavior.PIPELINED);
        }

        @Override
        protected Transformation<RowData> translateToPlanInternal(
                PlannerBase planner, ExecNodeConfig config) {
            return input(0, planner);
        }
    }
}
