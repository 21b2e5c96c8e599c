package io.flinkmpc.sql.planner.nodes;

import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import javax.annotation.Nullable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.nodes.FlinkRelNode;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNodeBase;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNodeConfig;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNodeContext;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecNode;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;

/**
 * A leaf that stands for a tree, which Flink optimises by itself and only once. Flink's passes
 * visit a subtree once for each path to it, so this is the only way to plan views that nest deeply.
 */
@Internal
public final class Subplan implements Operator {
    private static final AtomicLong COUNT = new AtomicLong();

    private final long id = COUNT.incrementAndGet();
    private final PlannerBase planner;
    private final RelNode tree;
    @Nullable private RelNode optimised;
    @Nullable private ExecNode<?> root;

    private Subplan(PlannerBase planner, RelNode tree) {
        this.planner = planner;
        this.tree = tree;
    }

    public static RelNode of(PlannerBase planner, RelNode tree) {
        Subplan subplan = new Subplan(planner, CsvReaders.whereNeeded(tree));
        return MpcRel.of(tree.getCluster(), subplan, List.of(), tree.getRowType());
    }

    @Override
    public String name() {
        return "MpcSubplan";
    }

    @Override
    public Map<String, String> terms() {
        return Map.of("id", signature());
    }

    @Override
    public String signature() {
        return Long.toString(id);
    }

    @Override
    public double rows(List<RelNode> inputs, RelMetadataQuery metadata) {
        return MultiJoin.UNKNOWN_ROWS;
    }

    RelNode optimised() {
        if (optimised == null) {
            optimised = Optimized.asItStands(planner, tree);
        }
        return optimised;
    }

    @Override
    public ExecNode<?> toExecNode(RelNode physical) {
        if (root == null) {
            root =
                    planner.translateToExecNodeGraph(
                                    JavaScalaConversionUtil.toScala(List.of(optimised())), false)
                            .getRootNodes()
                            .get(0);
        }
        return new Exec(physical, root);
    }

    /** To the plan around it, it is a source. */
    private static final class Exec extends ExecNodeBase<RowData>
            implements BatchExecNode<RowData> {
        private final ExecNode<?> root;

        Exec(RelNode physical, ExecNode<?> root) {
            super(
                    ExecNodeContext.newNodeId(),
                    MpcExecNode.CONTEXT,
                    new Configuration(),
                    List.of(),
                    FlinkTypeFactory.toLogicalRowType(physical.getRowType()),
                    ((FlinkRelNode) physical).getRelDetailedDescription());
            this.root = root;
        }

        @Override
        protected Transformation<RowData> translateToPlanInternal(
                PlannerBase translator, ExecNodeConfig config) {
            return MpcExecNode.rowsOf(root.translateToPlan(translator));
        }
    }
}
