package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.flink.annotation.Internal;

/**
 * Gives the conjuncts that can be semi or anti joins a filter of their own. Flink makes no such
 * join of a filter that also has a subquery under an OR.
 */
@Internal
public final class SubqueryFilters {
    private SubqueryFilters() {}

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, SubqueryFilters::apply);
        if (!(node instanceof Filter filter)) {
            return node;
        }
        Map<Boolean, List<RexNode>> nested =
                RelOptUtil.conjunctions(filter.getCondition()).stream()
                        .collect(
                                Collectors.partitioningBy(
                                        e ->
                                                !becomesAJoin(e)
                                                        && Expressions.any(
                                                                e, SubqueryFilters::isMembership)));
        List<RexNode> first = nested.getOrDefault(false, List.of());
        List<RexNode> second = nested.getOrDefault(true, List.of());
        return second.isEmpty() || first.stream().noneMatch(SubqueryFilters::becomesAJoin)
                ? filter
                : like(filter, like(filter, filter.getInput(), first), second);
    }

    /** Whether a conjunct is IN or EXISTS, perhaps after NOT. */
    static boolean becomesAJoin(RexNode conjunct) {
        return isMembership(
                conjunct.isA(SqlKind.NOT) ? ((RexCall) conjunct).getOperands().get(0) : conjunct);
    }

    private static boolean isMembership(RexNode expression) {
        return expression instanceof RexSubQuery
                && (expression.isA(SqlKind.IN) || expression.isA(SqlKind.EXISTS));
    }

    private static RelNode like(Filter filter, RelNode input, List<RexNode> conjuncts) {
        return filter.copy(
                filter.getTraitSet(),
                input,
                RexUtil.composeConjunction(filter.getCluster().getRexBuilder(), conjuncts));
    }
}
