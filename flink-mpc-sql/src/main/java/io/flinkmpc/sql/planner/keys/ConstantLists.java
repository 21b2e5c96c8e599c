package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.keys.InSet;
import io.flinkmpc.sql.keys.LikeAny;
import io.flinkmpc.sql.planner.trees.Children;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.KeyCalls;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.DateString;
import org.apache.calcite.util.NlsString;
import org.apache.calcite.util.Sarg;
import org.apache.calcite.util.TimestampString;
import org.apache.flink.annotation.Internal;

/**
 * Replaces the terms of a long OR that compare one value with constants, by {@code =} or LIKE, with
 * one call of a function that holds the constants. An AND of their negations is treated alike.
 * Flink's time to plan such a list grows with the square of its length, and its code may not
 * compile. Shorter lists stay, since a source can use them to skip data.
 */
@Internal
public final class ConstantLists extends RexShuttle {
    private static final int MANY_VALUES = 500;
    private static final int MANY_PATTERNS = 50;

    /** A value, and how it is compared: by EQUALS or LIKE. */
    private record Test(SqlKind kind, RexNode value) {}

    private record Term(Test test, Serializable constant) {}

    private final RexBuilder rex;
    private final KeyMeanings functions;

    private ConstantLists(RelOptCluster cluster) {
        this.rex = cluster.getRexBuilder();
        this.functions = new KeyMeanings(cluster);
    }

    public static RelNode apply(RelNode tree) {
        ConstantLists lists = new ConstantLists(tree.getCluster());
        return Children.bottomUp(tree, (written, node) -> node.accept(lists));
    }

    @Override
    public RexNode visitCall(RexCall call) {
        if (call.isA(SqlKind.SEARCH) && isLong(call)) {
            RexNode listed = RexUtil.expandSearch(rex, null, call);
            RexNode changed = listed.accept(this);
            return changed.equals(listed) ? call : changed;
        } else if (!call.isA(SqlKind.OR) && !call.isA(SqlKind.AND)) {
            return super.visitCall(call);
        }
        boolean negated = call.isA(SqlKind.AND);
        List<RexNode> written =
                negated ? RelOptUtil.conjunctions(call) : RelOptUtil.disjunctions(call);
        Map<Test, List<Serializable>> lists = new LinkedHashMap<>();
        for (RexNode part : written.size() < MANY_PATTERNS ? List.<RexNode>of() : written) {
            termOf(part, negated)
                    .ifPresent(
                            term ->
                                    lists.computeIfAbsent(term.test, unused -> new ArrayList<>())
                                            .add(term.constant));
        }
        lists.entrySet().removeIf(list -> list.getValue().size() < fewest(list.getKey()));
        if (lists.isEmpty()) {
            return super.visitCall(call);
        }
        List<RexNode> parts = new ArrayList<>();
        Set<Test> done = new HashSet<>();
        for (RexNode part : written) {
            Optional<Test> test = termOf(part, negated).map(Term::test).filter(lists::containsKey);
            if (test.isEmpty()) {
                parts.add(part.accept(this));
            } else if (done.add(test.get())) {
                RexNode any = anyOf(test.get(), lists.getOrDefault(test.get(), List.of()));
                parts.add(negated ? rex.makeCall(SqlStdOperatorTable.NOT, any) : any);
            }
        }
        return parts.size() == 1
                ? Expressions.cast(rex, parts.get(0), call.getType())
                : call.clone(call.getType(), parts);
    }

    private static boolean isLong(RexCall search) {
        Sarg<?> values = ((RexLiteral) search.getOperands().get(1)).getValueAs(Sarg.class);
        return values != null && values.complexity() >= MANY_VALUES;
    }

    private static int fewest(Test test) {
        return test.kind == SqlKind.LIKE ? MANY_PATTERNS : MANY_VALUES;
    }

    private RexNode anyOf(Test test, List<Serializable> constants) {
        return functions.keyOf(
                test.value.accept(this),
                test.kind == SqlKind.LIKE
                        ? new LikeAny(constants.stream().map(String.class::cast).toList())
                        : new InSet(constants));
    }

    private static Optional<Term> termOf(RexNode part, boolean negated) {
        if (!(part instanceof RexCall call) || !RexUtil.isDeterministic(part)) {
            return Optional.empty();
        }
        List<RexNode> operands = call.getOperands();
        if (negated && call.isA(SqlKind.NOT)) {
            return termOf(operands.get(0), false);
        } else if (call.isA(negated ? SqlKind.NOT_EQUALS : SqlKind.EQUALS)) {
            int side = operands.get(0) instanceof RexLiteral ? 1 : 0;
            // The cast that Calcite adds depends on the constant.
            RexNode value = KeyCalls.unwidened(operands.get(side));
            return constant(operands.get(1 - side), value.getType())
                    .map(constant -> new Term(new Test(SqlKind.EQUALS, value), constant));
        }
        boolean isLike =
                !negated && call.getOperator().getName().equals("LIKE") && operands.size() == 2;
        return isLike
                ? pattern(operands.get(1))
                        .map(pattern -> new Term(new Test(SqlKind.LIKE, operands.get(0)), pattern))
                : Optional.empty();
    }

    /** A literal as the object that a function gets for a value of the given type. */
    private static Optional<Serializable> constant(RexNode written, RelDataType type) {
        if (!(KeyCalls.unwidened(written) instanceof RexLiteral literal) || literal.isNull()) {
            return Optional.empty();
        }
        SqlTypeName name = type.getSqlTypeName();
        SqlTypeName own = literal.getType().getSqlTypeName();
        if (literal.getValue() instanceof BigDecimal number
                && SqlTypeUtil.isNumeric(literal.getType())) {
            if (name == SqlTypeName.DOUBLE) {
                return Optional.of(number.doubleValue());
            } else if (SqlTypeUtil.isExactNumeric(type)
                    && SqlTypeUtil.isExactNumeric(literal.getType())) {
                return Optional.of(number);
            }
        } else if (literal.getValue() instanceof NlsString text && SqlTypeUtil.isCharacter(type)) {
            return Optional.of(text.getValue());
        } else if (own == name && name == SqlTypeName.DATE) {
            return Optional.of(
                    LocalDate.parse(String.valueOf(literal.getValueAs(DateString.class))));
        } else if (own == name && name == SqlTypeName.TIMESTAMP) {
            String moment = String.valueOf(literal.getValueAs(TimestampString.class));
            return Optional.of(LocalDateTime.parse(moment.replace(' ', 'T')));
        }
        return Optional.empty();
    }

    /** Flink's versions differ in what a backslash means. ILIKE arrives with LOWER. */
    private static Optional<String> pattern(RexNode written) {
        if (written instanceof RexCall call
                && call.getOperator().equals(SqlStdOperatorTable.LOWER)) {
            return pattern(call.getOperands().get(0)).map(text -> text.toLowerCase(Locale.ROOT));
        }
        return written instanceof RexLiteral literal && literal.getValue() instanceof NlsString text
                ? Optional.of(text.getValue()).filter(pattern -> !pattern.contains("\\"))
                : Optional.empty();
    }
}
