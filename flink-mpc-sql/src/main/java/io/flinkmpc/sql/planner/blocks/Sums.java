package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.algorithms.ranked.Amount;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;

/** Takes an expression apart into a sum of values of single leaves, with constant factors. */
final class Sums {
    private static final BigDecimal MINUS_ONE = BigDecimal.ONE.negate();

    /** Half the largest numbers, so that rounding cannot carry a sum past those. */
    private static final Amount.Precision FLOAT =
            new Amount.Precision(new BigDecimal(Float.MAX_VALUE / 2), 24);

    private static final Amount.Precision DOUBLE =
            new Amount.Precision(new BigDecimal(Double.MAX_VALUE / 2), 53);

    private final JoinBlock block;
    private final ToIntFunction<RexNode> position;

    /** Takes the function that gives a value of one leaf its column in the join's output. */
    Sums(JoinBlock block, ToIntFunction<RexNode> position) {
        this.block = block;
        this.position = position;
    }

    /** Empty for any other expression, and where Flink would round an exact number. */
    Optional<Amount> of(RexNode value) {
        RelDataType type = value.getType();
        if (!SqlTypeUtil.isNumeric(type) || !Expressions.cannotFail(value)) {
            return Optional.empty();
        }
        if (block.leavesOf(value).isEmpty()) {
            return number(value).map(Amount.Literal::new);
        }
        if (block.isOnOneLeaf(value)) {
            return Optional.of(
                    new Amount.Quantity(
                            position.applyAsInt(value),
                            SqlTypeUtil.isApproximateNumeric(type),
                            Key.scale(type)));
        }
        if (!(value instanceof RexCall call) || roundsExactNumber(call)) {
            return Optional.empty();
        }
        List<RexNode> operands = call.getOperands();
        return switch (call.getKind()) {
            case PLUS -> plus(call, of(operands.get(1)));
            case MINUS -> plus(call, times(call, operands.get(1), MINUS_ONE));
            case MINUS_PREFIX -> times(call, operands.get(0), MINUS_ONE);
            case PLUS_PREFIX, CAST -> times(call, operands.get(0), BigDecimal.ONE);
            case TIMES -> timesConstant(call, 0).or(() -> timesConstant(call, 1));
            case DIVIDE ->
                    constant(operands.get(1))
                            .filter(unused -> SqlTypeUtil.isApproximateNumeric(type))
                            .map(divisor -> BigDecimal.ONE.divide(divisor, MathContext.DECIMAL128))
                            .flatMap(factor -> times(call, operands.get(0), factor));
            default -> Optional.empty();
        };
    }

    private Optional<Amount> plus(RexCall call, Optional<Amount> right) {
        return of(call.getOperands().get(0))
                .filter(unused -> call.getOperands().size() == 2)
                .flatMap(left -> right.map(other -> new Amount.Plus(left, other, precision(call))));
    }

    private Optional<Amount> timesConstant(RexCall call, int side) {
        return constant(call.getOperands().get(side))
                .flatMap(factor -> times(call, call.getOperands().get(1 - side), factor));
    }

    private Optional<Amount> times(RexCall call, RexNode operand, BigDecimal factor) {
        return of(operand).map(amount -> new Amount.Scaled(amount, factor, precision(call)));
    }

    /** Zero is no factor: it makes NaN of an infinite number. */
    private static Optional<BigDecimal> constant(RexNode value) {
        return number(value).filter(factor -> factor.signum() != 0);
    }

    private static Optional<BigDecimal> number(RexNode value) {
        return value instanceof RexLiteral literal
                        && literal.getValue() instanceof BigDecimal number
                ? Optional.of(number)
                : Optional.empty();
    }

    private static boolean roundsExactNumber(RexCall call) {
        if (SqlTypeUtil.isApproximateNumeric(call.getType())) {
            return false;
        }
        List<RelDataType> types = RexUtil.types(call.getOperands());
        IntStream scales = types.stream().mapToInt(Key::scale);
        int needed = call.isA(SqlKind.TIMES) ? scales.sum() : scales.max().orElse(0);
        return Key.scale(call.getType()) < needed
                || !types.stream().allMatch(SqlTypeUtil::isExactNumeric);
    }

    private static Amount.Precision precision(RexCall call) {
        RelDataType type = call.getType();
        return switch (type.getSqlTypeName()) {
            case FLOAT, REAL -> FLOAT;
            case DOUBLE -> DOUBLE;
            case TINYINT -> exact(Byte.MAX_VALUE);
            case SMALLINT -> exact(Short.MAX_VALUE);
            case INTEGER -> exact(Integer.MAX_VALUE);
            case BIGINT -> exact(Long.MAX_VALUE);
            default -> {
                BigInteger nines = BigInteger.TEN.pow(type.getPrecision()).subtract(BigInteger.ONE);
                yield new Amount.Precision(new BigDecimal(nines, type.getScale()), 0);
            }
        };
    }

    private static Amount.Precision exact(long most) {
        return new Amount.Precision(BigDecimal.valueOf(most), 0);
    }
}
