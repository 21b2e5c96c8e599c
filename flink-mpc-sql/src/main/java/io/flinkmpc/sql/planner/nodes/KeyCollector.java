package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.InputProperty;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecDynamicFilteringDataCollector;
import org.apache.flink.table.planner.plan.nodes.physical.batch.BatchPhysicalDynamicFilteringDataCollector;
import org.apache.flink.table.planner.utils.ShortcutUtils;

/**
 * Flink's node that collects the keys for dynamic partition pruning. Flink's own puts a Scala list
 * into the job, which fails on a cluster without the optional flink-scala jar. We prune where Flink
 * may not, and so must not bring that need along.
 */
final class KeyCollector extends BatchPhysicalDynamicFilteringDataCollector {
    private KeyCollector(BatchPhysicalDynamicFilteringDataCollector like, RelNode input) {
        super(
                like.getCluster(),
                like.getTraitSet(),
                input,
                like.getRowType(),
                like.dynamicFilteringFieldIndices());
    }

    /** A scan, with this node in place of Flink's if it has one. */
    static RelNode under(RelNode scan) {
        return Trees.withInputs(
                scan,
                input ->
                        input instanceof BatchPhysicalDynamicFilteringDataCollector flinks
                                ? new KeyCollector(flinks, flinks.getInput())
                                : input);
    }

    @Override
    public String getRelTypeName() {
        return BatchPhysicalDynamicFilteringDataCollector.class.getSimpleName();
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
        return new KeyCollector(this, inputs.get(0));
    }

    @Override
    public ExecNode<?> translateToExecNode() {
        return new BatchExecDynamicFilteringDataCollector(
                IntStream.of(dynamicFilteringFieldIndices()).boxed().toList(),
                ShortcutUtils.unwrapTableConfig(this),
                InputProperty.DEFAULT,
                FlinkTypeFactory.toLogicalRowType(getRowType()),
                getRelDetailedDescription());
    }
}
