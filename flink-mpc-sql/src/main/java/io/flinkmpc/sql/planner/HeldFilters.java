package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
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
 *   <li>None enters a group window, which Flink later recognises by the exact shape of the tree.
 *   <li>None enters a total, which has its row even if a constant filter leaves it no input.
 * </ul>
 */
final class HeldFilters {
    private HeldFilters() {}

    /** The rules to use in place of one of Flink's. */
    static List<RelOptRule> inPlaceOf(RelOptRule rule) {
        if (rule.equals(FlinkFilterJoinRule.FILTER_INTO_JOIN)) {
            return List.of(
                    only(rule, Join.class, call -> isDeterministic(call.rel(0))),
                    new OnFilter("HeldFilters:split", RelNode.class, HeldFilters::split));
        } else if (rule.equals(CoreRules.FILTER_MERGE)) {
            return List.of(only(rule, Filter.class, call -> !isSplit(call.rel(0), call.rel(1))));
        } else if (rule.equals(CoreRules.FILTER_AGGREGATE_TRANSPOSE)) {
            return List.of(only(rule, Aggregate.class, call -> canEnter(call.rel(1))));
        } else if (rule instanceof FilterProjectTransposeRule) {
            return List.of(only(rule, Project.class, call -> !isWindow(call.rel(1))));
        }
        return List.of(rule);
    }

    private static RelOptRule only(
            RelOptRule rule, Class<? extends RelNode> input, Predicate<RelOptRuleCall> allowed) {
        return new OnFilter(
                "HeldFilters:" + input.getSimpleName(),
                input,
                call -> {
                    if (allowed.test(call)) {
                        rule.onMatch(call);
                    }
                });
    }

    private static boolean canEnter(Aggregate aggregate) {
        return !isWindow(inputOf(aggregate))
                && !aggregate.getGroupSets().contains(ImmutableBitSet.of());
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

    /** Whether a node makes group windows, or reads their bounds. */
    private static boolean isWindow(RelNode node) {
        Predicate<RexCall> ofWindow =
                call -> call.getOperator().isGroup() || call.getOperator().isGroupAuxiliary();
        return Trees.expressions(node).stream().anyMatch(e -> Expressions.any(e, ofWindow));
    }

    private static RelNode inputOf(RelNode node) {
        return ((HepRelVertex) node.getInput(0)).getCurrentRel();
    }

    private static final class OnFilter extends RelOptRule {
        private final Consumer<RelOptRuleCall> action;

        @SuppressWarnings("deprecation") // The successor needs a generated configuration class.
        OnFilter(String name, Class<? extends RelNode> input, Consumer<RelOptRuleCall> action) {
            super(operand(Filter.class, operand(input, any())), name);
            this.action = action;
        }

        @Override
        public void onMatch(RelOptRuleCall call) {
            action.accept(call);
        }
    }
}
