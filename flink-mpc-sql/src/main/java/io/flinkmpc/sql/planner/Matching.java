package io.flinkmpc.sql.planner;

import java.util.function.Consumer;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.rel.RelNode;

/** A rule for a node of one class whose first input is of another. */
final class Matching extends RelOptRule {
    private final Consumer<RelOptRuleCall> action;

    @SuppressWarnings("deprecation") // The successor needs a generated configuration class.
    Matching(
            String name,
            Class<? extends RelNode> node,
            Class<? extends RelNode> input,
            Consumer<RelOptRuleCall> action) {
        super(operand(node, operand(input, any())), name);
        this.action = action;
    }

    @Override
    public void onMatch(RelOptRuleCall call) {
        action.accept(call);
    }
}
