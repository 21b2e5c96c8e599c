package io.flinkmpc.sql.planner;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.plan.hep.HepProgramBuilder;
import org.apache.calcite.plan.hep.HepRelVertex;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Snapshot;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.tools.RuleSet;
import org.apache.flink.table.planner.plan.rules.FlinkBatchRuleSets;
import org.apache.flink.table.planner.plan.rules.logical.ProjectWindowTableFunctionTransposeRule;

/**
 * Moves, derives and simplifies predicates with the rules of Flink's phase of that name, before the
 * joins become ours. So each table has the filters above it that Flink alone would give it.
 */
final class PredicatePushDown {
    /** As many as Flink makes. */
    private static final int PASSES = 5;

    /** The rules of the phase before it that matter here, by name: Flink 2 keeps them elsewhere. */
    private static final Pattern SIMPLIFYING =
            Pattern.compile(
                    "(Simplify(Filter|Join)Condition|JoinConditionTypeCoerce|.*ReduceExpressions|FlinkLimit0Remove)Rule");

    /**
     * Flink has made a lookup a plain join by this phase, and so moves filters to its left side.
     */
    private static final RelOptRule PAST_LOOKUPS =
            new Matching(
                    "PredicatePushDown:lookup",
                    Filter.class,
                    Correlate.class,
                    call -> {
                        Correlate lateral = call.rel(1);
                        if (isLookup(lateral.getRight())) {
                            Laterals.withFilterOnLeft(call.rel(0), lateral)
                                    .ifPresent(call::transformTo);
                        }
                    });

    private PredicatePushDown() {}

    static RelNode apply(RelNode tree) {
        RelNode pushed = run(tree, simplifying());
        for (int pass = 0; pass < PASSES; pass++) {
            HepProgramBuilder steps = HepProgram.builder().addMatchOrder(HepMatchOrder.BOTTOM_UP);
            for (RelOptRule rule : FlinkBatchRuleSets.JOIN_PREDICATE_REWRITE_RULES()) {
                HeldFilters.inPlaceOf(rule).forEach(steps::addRuleInstance);
            }
            RelNode before = pushed;
            pushed = run(before, together(steps, FlinkBatchRuleSets.FILTER_PREPARE_RULES()));
            if (pushed.deepEquals(before)) {
                break;
            }
        }
        HepProgramBuilder last = HepProgram.builder().addMatchOrder(HepMatchOrder.BOTTOM_UP);
        together(last, FlinkBatchRuleSets.JOIN_COND_EQUAL_TRANSFER_RULES());
        last.addRuleInstance(ProjectWindowTableFunctionTransposeRule.INSTANCE);
        return run(pushed, together(last, FlinkBatchRuleSets.PRUNE_EMPTY_RULES()));
    }

    private static HepProgramBuilder simplifying() {
        HepProgramBuilder steps = HepProgram.builder().addMatchOrder(HepMatchOrder.BOTTOM_UP);
        for (RelOptRule rule : FlinkBatchRuleSets.DEFAULT_REWRITE_RULES()) {
            if (SIMPLIFYING.matcher(rule.getClass().getSimpleName()).matches()) {
                steps.addRuleInstance(rule);
            }
        }
        return steps;
    }

    private static HepProgramBuilder together(HepProgramBuilder steps, RuleSet flinks) {
        List<RelOptRule> rules = new ArrayList<>(List.of(PAST_LOOKUPS, AntiJoinConstants.RULE));
        for (RelOptRule rule : flinks) {
            // That one would hide the terms of a band, such as b.x + 5, in a projection.
            if (!rule.equals(CoreRules.JOIN_PUSH_EXPRESSIONS)) {
                rules.addAll(HeldFilters.inPlaceOf(rule));
            }
        }
        return steps.addRuleCollection(rules);
    }

    private static RelNode run(RelNode tree, HepProgramBuilder steps) {
        HepPlanner planner =
                new HepPlanner(steps.build(), tree.getCluster().getPlanner().getContext());
        planner.setRoot(tree);
        return planner.findBestExp();
    }

    private static boolean isLookup(RelNode vertex) {
        RelNode node = ((HepRelVertex) vertex).getCurrentRel();
        return node instanceof Snapshot
                || node.getInputs().stream().anyMatch(PredicatePushDown::isLookup);
    }
}
