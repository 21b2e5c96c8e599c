package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;

/** Takes the argument of an aggregate apart into a product of values, each of one leaf. */
@Internal
public final class Factors {
    private Factors() {}

    /** The factors of an expression; just itself if multiplying them out could change it. */
    public static List<RexNode> of(JoinBlock block, RexNode expression) {
        if (!expression.isA(SqlKind.TIMES)) {
            return List.of(expression);
        }
        List<RexNode> operands = ((RexCall) expression).getOperands();
        RelDataType type = expression.getType();
        boolean separable =
                SqlTypeUtil.isApproximateNumeric(type)
                        ? !block.isOnOneLeaf(expression)
                        : !isRounded((RexCall) expression);
        if (!separable || !operands.stream().allMatch(e -> SqlTypeUtil.isNumeric(e.getType()))) {
            return List.of(expression);
        }
        return operands.stream().flatMap(operand -> of(block, operand).stream()).toList();
    }

    /** Past 38 digits, Flink rounds each product to fewer places. */
    static boolean isRounded(RexCall product) {
        return Key.scale(product.getType())
                != product.getOperands().stream().mapToInt(e -> Key.scale(e.getType())).sum();
    }

    /** The product with its last factor replaced. The others are passed through {@code rest}. */
    static RexNode withLast(
            JoinBlock block, RexNode product, RexNode last, UnaryOperator<RexNode> rest) {
        if (of(block, product).size() == 1) {
            return last;
        }
        RexCall call = (RexCall) product;
        RexNode left = call.getOperands().get(0);
        List<RexNode> leftFactors = of(block, left);
        RexNode leftLast = rest.apply(leftFactors.get(leftFactors.size() - 1));
        return call.clone(
                Expressions.nullable(block.rex(), call.getType()),
                List.of(
                        withLast(block, left, leftLast, rest),
                        withLast(block, call.getOperands().get(1), last, rest)));
    }
}
