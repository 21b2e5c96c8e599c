package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.hep.HepRelVertex;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.rules.FilterProjectTransposeRule;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.planner.plan.rules.logical.FlinkFilterJoinRule;

/**
 * The filters that must not move as Flink's rules would move them.
 *
 * <ul>
 *   <li>One such as {@code RAND() < 0.5} stays above its join, where it is drawn for each joined
 *       row. On an input it would keep or drop all results of a row together.
 *   <li>None on the bounds of a group window moves, since Flink later recognises a window by the
 *       exact shape of the tree.
 *   <li>None enters a total, which has its row even if a constant filter leaves it no input.
 *   <li>No IS NOT NULL is derived for the keys of a join that matches NULL with NULL.
 * </ul>
 */
final class HeldFilters {
    private HeldFilters() {}

    /** The rules to use in place of one of Flink's. */
    static List<RelOptRule> inPlaceOf(RelOptRule rule) {
        if (rule.equals(FlinkFilterJoinRule.FILTER_INTO_JOIN)) {
            return List.of(
                    only(rule, Join.class, call -> isDeterministic(call.rel(0))),
                    new Matching(
                            "HeldFilters:split", Filter.class, RelNode.class, HeldFilters::split));
        } else if (rule.equals(CoreRules.FILTER_MERGE)) {
            return List.of(only(rule, Filter.class, call -> !isSplit(call.rel(0), call.rel(1))));
        } else if (rule.equals(CoreRules.FILTER_AGGREGATE_TRANSPOSE)) {
            return List.of(only(rule, Aggregate.class, call -> canEnter(call.rel(0), call.rel(1))));
        } else if (rule instanceof FilterProjectTransposeRule) {
            return List.of(
                    only(
                            rule,
                            Project.class,
                            call -> !readsWindow(call.rel(0), Trees.expressions(call.rel(1)))));
        } else if (rule.getClass().getSimpleName().equals("JoinDeriveNullFilterRule")) {
            return List.of(
                    new Matching(
                            "HeldFilters:nulls",
                            LogicalJoin.class,
                            RelNode.class,
                            call -> {
                                if (rule.matches(call) && !matchesNulls(call.rel(0))) {
                                    rule.onMatch(call);
                                }
                            }));
        }
        return List.of(rule);
    }

    private static RelOptRule only(
            RelOptRule rule, Class<? extends RelNode> input, Predicate<RelOptRuleCall> allowed) {
        return new Matching(
                "HeldFilters:" + input.getSimpleName(),
                Filter.class,
                input,
                call -> {
                    if (allowed.test(call)) {
                        rule.onMatch(call);
                    }
                });
    }

    private static boolean canEnter(Filter filter, Aggregate aggregate) {
        List<RexNode> keys =
                inputOf(aggregate) instanceof Project project
                        ? Narrowed.pick(project.getProjects(), aggregate.getGroupSet())
                        : List.of();
        return !readsWindow(filter, keys)
                && !aggregate.getGroupSets().contains(ImmutableBitSet.of());
    }

    private static boolean matchesNulls(Join join) {
        List<Boolean> dropsNulls = new ArrayList<>();
        RelOptUtil.splitJoinCondition(
                join.getLeft(),
                join.getRight(),
                join.getCondition(),
                new ArrayList<>(),
                new ArrayList<>(),
                dropsNulls);
        return dropsNulls.contains(false);
    }

    /** Lets the deterministic part of a filter go on into the join. */
    private static void split(RelOptRuleCall call) {
        Filter filter = call.rel(0);
        Map<Boolean, List<RexNode>> deterministic =
                RelOptUtil.conjunctions(filter.getCondition()).stream()
                        .collect(Collectors.partitioningBy(RexUtil::isDeterministic));
        List<RexNode> below = deterministic.getOrDefault(true, List.of());
        List<RexNode> above = deterministic.getOrDefault(false, List.of());
        if (!below.isEmpty() && !above.isEmpty() && isOnJoin(filter)) {
            call.transformTo(Trees.filter(Trees.filter(filter.getInput(), below), above));
        }
    }

    private static boolean isSplit(Filter upper, Filter lower) {
        return isOnJoin(upper) && !isDeterministic(upper) && isDeterministic(lower);
    }

    private static boolean isDeterministic(Filter filter) {
        return RexUtil.isDeterministic(filter.getCondition());
    }

    private static boolean isOnJoin(RelNode node) {
        RelNode input = inputOf(node);
        return input instanceof Join || (input instanceof Filter && isOnJoin(input));
    }

    /**
     * Whether a filter reads a group window or its bounds, among the first columns of its input.
     */
    private static boolean readsWindow(Filter filter, List<RexNode> columns) {
        Predicate<RexCall> ofWindow =
                call -> call.getOperator().isGroup() || call.getOperator().isGroupAuxiliary();
        ImmutableBitSet read =
                RelOptUtil.InputFinder.bits(filter.getCondition())
                        .intersect(ImmutableBitSet.range(columns.size()));
        return Narrowed.pick(columns, read).stream().anyMatch(e -> Expressions.any(e, ofWindow));
    }

    private static RelNode inputOf(RelNode node) {
        return ((HepRelVertex) node.getInput(0)).getCurrentRel();
    }
}
