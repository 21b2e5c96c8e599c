package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Rule;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Calc;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.logical.LogicalValues;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.planner.plan.nodes.FlinkConventions;
import org.apache.flink.table.planner.plan.nodes.calcite.Expand;
import org.apache.flink.table.planner.plan.nodes.logical.FlinkLogicalValues;

/**
 * Flink drops a join with an input that it knows to be empty, as one is if no partition is left,
 * and so reads none of the other inputs. A join of ours then gets empty inputs in their place.
 */
final class EmptyInputs {
    private EmptyInputs() {}

    /** Takes the inputs of a rule, in Flink's logical convention. */
    static List<RelNode> apply(Rule rule, List<RelNode> inputs) {
        return hasNoResults(rule, inputs)
                ? inputs.stream().map(EmptyInputs::noRows).toList()
                : inputs;
    }

    private static boolean hasNoResults(Rule rule, List<RelNode> inputs) {
        return Atoms.required(rule).stream()
                .anyMatch(atom -> isEmpty(inputs.get(Atoms.inputOf(rule, atom))));
    }

    private static boolean isEmpty(RelNode node) {
        if (node instanceof MpcRel ours && ours.operator() instanceof MultiJoin join) {
            Rule rule = join.spec().rule();
            return !join.spec().output().isOneRow()
                    && rule.head().stream().anyMatch(HeadTerm.Variable.class::isInstance)
                    && hasNoResults(rule, node.getInputs());
        }
        boolean needsRows =
                node instanceof Calc
                        || node instanceof Sort
                        || node instanceof Expand
                        || (node instanceof Aggregate groups
                                && !groups.getGroupSets().contains(ImmutableBitSet.of()));
        return needsRows
                ? isEmpty(node.getInput(0))
                : node instanceof Values values && Values.isEmpty(values);
    }

    private static RelNode noRows(RelNode input) {
        RelOptCluster cluster = input.getCluster();
        return new FlinkLogicalValues(
                cluster,
                cluster.traitSetOf(FlinkConventions.LOGICAL()),
                input.getRowType(),
                LogicalValues.createEmpty(cluster, input.getRowType()).getTuples());
    }
}
