package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.Util;

/**
 * Takes the argument of an aggregate apart into {@link Branch}es, of which a joined row passes one
 * at most. Where it passes none, the argument is NULL. Nothing is taken apart that SQL rounds to a
 * scale in between.
 */
final class Separation {
    /** Past this many digits and places, a coefficient may not be a finite DOUBLE. */
    private static final int MOST_DIGITS = 200;

    private final JoinBlock block;
    private final Conditions conditions;

    /** An extreme has no use for products, and must be the value of some row to the last bit. */
    private final boolean extreme;

    private Separation(JoinBlock block, boolean extreme) {
        this.block = block;
        this.conditions = new Conditions(block);
        this.extreme = extreme;
    }

    /**
     * The branches of an argument, in the rows that pass a filter.
     *
     * @throws Inseparable if there is no such form
     */
    static List<Branch> of(JoinBlock block, RexNode argument, RexNode filter, boolean extreme) {
        Separation separation = new Separation(block, extreme);
        return separation.under(separation.conditions.where(filter, true), argument);
    }

    private List<Branch> under(List<NullFilter> nullFilters, RexNode expression) {
        List<Branch> all = branches(expression);
        return few(
                expression,
                nullFilters.stream()
                        .flatMap(
                                nullFilter ->
                                        all.stream()
                                                .flatMap(
                                                        branch ->
                                                                branch.under(nullFilter).stream()))
                        .toList());
    }

    private List<Branch> branches(RexNode expression) {
        int leaves = block.leavesOf(expression).cardinality();
        // The factors of an exact product stay apart, so that it cannot wrap around.
        if (leaves == 0
                || (leaves == 1 && (extreme || Factors.of(block, expression).size() == 1))) {
            return ofOneLeaf(expression);
        }
        if (!(expression instanceof RexCall call)) {
            throw Inseparable.spanning(block, expression);
        }
        List<RexNode> operands = call.getOperands();
        if (call.isA(SqlKind.CASE)) {
            return ofCase(call, operands);
        } else if (Expressions.isBuiltIn(call.getOperator())
                && Set.of("COALESCE", "IFNULL").contains(call.getOperator().getName())) {
            return ofCase(call, asCase(operands));
        }
        require(
                call,
                SqlTypeUtil.isNumeric(call.getType())
                        && operands.stream().allMatch(e -> SqlTypeUtil.isNumeric(e.getType())));
        return few(
                call,
                switch (call.getKind()) {
                    case PLUS, MINUS -> ofSum(call);
                    case TIMES -> ofProduct(call);
                    case DIVIDE -> ofQuotient(call);
                    case PLUS_PREFIX -> branches(operands.get(0));
                    case MINUS_PREFIX ->
                            branches(operands.get(0)).stream().map(Branch::negated).toList();
                    case CAST -> ofCast(call);
                    default -> throw Inseparable.spanning(block, call);
                });
    }

    private List<Branch> ofOneLeaf(RexNode value) {
        Inseparable.requireSafe(block, value);
        if (block.leavesOf(value).isEmpty()) {
            RexLiteral literal = ConstantFolding.of(block, value);
            if (literal.isNull()) {
                return List.of();
            }
            return List.of(
                    SqlTypeUtil.isNumeric(value.getType())
                            ? Branch.constant(
                                    Objects.requireNonNull(literal.getValueAs(BigDecimal.class)))
                            : Branch.of(literal));
        }
        if (block.isOnOneLeaf(value)) {
            return List.of(Branch.of(value));
        }
        // An outer join supplies NULLs, of which this makes a constant.
        NullFilter unmatched = NullFilter.of(block.presence(block.leafOf(value)), false);
        List<Branch> both = new ArrayList<>(List.of(Branch.of(block.whenPresent(value))));
        both.addAll(under(List.of(unmatched), block.whenAbsent(value)));
        if (both.size() > 1) {
            both.set(
                    0,
                    both.get(0)
                            .under(NullFilter.of(unmatched.absent().get(0), true))
                            .orElseThrow());
        }
        return both;
    }

    private List<RexNode> asCase(List<RexNode> alternatives) {
        List<RexNode> operands = new ArrayList<>();
        for (RexNode value : Util.skipLast(alternatives)) {
            operands.add(block.rex().makeCall(SqlStdOperatorTable.IS_NOT_NULL, value));
            operands.add(value);
        }
        operands.add(Util.last(alternatives));
        return operands;
    }

    /** The operands are conditions and values in turn, and then the value of ELSE. */
    private List<Branch> ofCase(RexCall call, List<RexNode> operands) {
        List<Branch> branches = new ArrayList<>();
        List<NullFilter> remaining = List.of(NullFilter.ALWAYS);
        for (int at = 0; at + 1 < operands.size(); at += 2) {
            RexNode condition = operands.get(at);
            branches.addAll(
                    under(
                            conditions.both(remaining, conditions.where(condition, true), call),
                            converted(operands.get(at + 1), call)));
            remaining = conditions.both(remaining, conditions.where(condition, false), call);
        }
        branches.addAll(under(remaining, converted(Util.last(operands), call)));
        return few(call, branches);
    }

    /** An alternative as its CASE gives it, where that may round it. */
    private RexNode converted(RexNode value, RexCall choice) {
        boolean rounds =
                SqlTypeUtil.isNumeric(choice.getType())
                        && !widens(value.getType(), choice.getType())
                        && !RexUtil.isNull(value);
        return rounds
                ? Expressions.cast(
                        block.rex(), value, Expressions.nullable(block.rex(), choice.getType()))
                : value;
    }

    private List<Branch> ofSum(RexCall call) {
        RexNode first = call.getOperands().get(0);
        RexNode second = call.getOperands().get(1);
        boolean floating = SqlTypeUtil.isApproximateNumeric(call.getType());
        require(
                call,
                floating
                        || Key.scale(call.getType())
                                == Math.max(
                                        Key.scale(first.getType()), Key.scale(second.getType())));
        return pairs(
                call,
                (left, written) -> {
                    Branch right = call.isA(SqlKind.MINUS) ? written.negated() : written;
                    if (!extreme || !floating) {
                        return left.plus(right);
                    }
                    // The summands of a floating extreme are added from left to right, as DOUBLEs.
                    require(
                            call,
                            isDouble(call)
                                    || (first.getType().getSqlTypeName() == SqlTypeName.FLOAT
                                            && second.getType().getSqlTypeName()
                                                    == SqlTypeName.FLOAT));
                    if (right.sum().size() == 1) {
                        require(call, left.sum().size() == 1 || isDouble(first));
                        return left.plus(right);
                    }
                    require(call, left.sum().size() == 1 && isDouble(second));
                    return right.plus(left);
                });
    }

    private List<Branch> ofProduct(RexCall call) {
        boolean floating = SqlTypeUtil.isApproximateNumeric(call.getType());
        require(call, floating ? !extreme : !Factors.isRounded(call));
        return pairs(
                call,
                (left, right) -> {
                    boolean scales = left.factors().isEmpty() || right.factors().isEmpty();
                    // Multiplied out, an infinity would meet summands of both signs.
                    require(
                            call,
                            scales
                                    || (!extreme
                                            && (!floating
                                                    || left.sum().size() + right.sum().size()
                                                            == 2)));
                    return left.times(right);
                });
    }

    private List<Branch> ofQuotient(RexCall call) {
        RexNode dividend = call.getOperands().get(0);
        RexNode divisor = call.getOperands().get(1);
        require(
                call,
                divisor instanceof RexLiteral
                        && !RexUtil.isNull(divisor)
                        && !SqlTypeUtil.isIntType(call.getType()));
        BigDecimal by = Objects.requireNonNull(((RexLiteral) divisor).getValueAs(BigDecimal.class));
        require(call, by.signum() != 0);
        BigDecimal inverse = BigDecimal.ONE.divide(by, MathContext.DECIMAL128);
        require(
                call,
                SqlTypeUtil.isApproximateNumeric(call.getType())
                        ? !extreme
                        : inverse.multiply(by).compareTo(BigDecimal.ONE) == 0
                                && Key.scale(dividend.getType()) + inverse.scale()
                                        <= Key.scale(call.getType()));
        return branches(dividend).stream()
                .flatMap(branch -> branch.times(Branch.constant(inverse)).stream())
                .toList();
    }

    private List<Branch> ofCast(RexCall call) {
        RexNode value = call.getOperands().get(0);
        require(call, widens(value.getType(), call.getType()));
        List<Branch> branches = branches(value);
        if (extreme && isDouble(call) && !isDouble(value)) {
            require(call, branches.stream().allMatch(branch -> branch.sum().size() == 1));
        }
        return branches;
    }

    /** Whether a cast keeps every value, or gives the nearest DOUBLE. */
    static boolean widens(RelDataType from, RelDataType to) {
        if (to.getSqlTypeName() == SqlTypeName.DOUBLE) {
            return SqlTypeUtil.isNumeric(from);
        } else if (!SqlTypeUtil.isExactNumeric(from) || !SqlTypeUtil.isExactNumeric(to)) {
            return from.getSqlTypeName() == SqlTypeName.FLOAT
                    && to.getSqlTypeName() == SqlTypeName.FLOAT;
        }
        int spare = SqlTypeUtil.isDecimal(from) && SqlTypeUtil.isIntType(to) ? 1 : 0;
        return Key.scale(to) >= Key.scale(from)
                && to.getPrecision() - Key.scale(to)
                        >= from.getPrecision() - Key.scale(from) + spare;
    }

    private static boolean isDouble(RexNode value) {
        return value.getType().getSqlTypeName() == SqlTypeName.DOUBLE;
    }

    private List<Branch> pairs(
            RexCall call, BiFunction<Branch, Branch, Optional<Branch>> operation) {
        List<Branch> right = branches(call.getOperands().get(1));
        return branches(call.getOperands().get(0)).stream()
                .flatMap(
                        left ->
                                right.stream()
                                        .flatMap(other -> operation.apply(left, other).stream()))
                .toList();
    }

    private List<Branch> few(RexNode expression, List<Branch> branches) {
        List<BigDecimal> coefficients =
                branches.stream()
                        .flatMap(branch -> branch.sum().stream())
                        .map(Branch.Monomial::coefficient)
                        .toList();
        Inseparable.requireFew(block, expression, coefficients.size());
        require(
                expression,
                coefficients.stream()
                        .allMatch(
                                number ->
                                        number.precision() + Math.abs(number.scale())
                                                <= MOST_DIGITS));
        return branches;
    }

    private void require(RexNode expression, boolean separable) {
        if (!separable) {
            throw Inseparable.spanning(block, expression);
        }
    }
}
