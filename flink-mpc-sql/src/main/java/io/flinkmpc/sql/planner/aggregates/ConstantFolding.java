package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexExecutor;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;

/** Has Flink evaluate an expression that reads no column. */
final class ConstantFolding {
    private ConstantFolding() {}

    /**
     * The value of an expression that cannot fail.
     *
     * @throws Inseparable if no literal spells it, as for NaN
     */
    static RexLiteral of(JoinBlock block, RexNode constant) {
        if (constant instanceof RexLiteral literal) {
            return literal;
        }
        List<RexNode> reduced = new ArrayList<>();
        RexExecutor executor = block.leaves().get(0).node().getCluster().getPlanner().getExecutor();
        Objects.requireNonNull(executor).reduce(block.rex(), List.of(constant), reduced);
        RexNode value = reduced.get(0);
        if (RexUtil.isNullabilityCast(block.rex().getTypeFactory(), value)) {
            value = ((RexCall) value).getOperands().get(0);
        }
        if (value instanceof RexLiteral literal) {
            return literal;
        }
        throw Inseparable.spanning(block, constant);
    }
}
