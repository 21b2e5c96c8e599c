package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;

/**
 * Joins the subqueries of one clause to its input. They have no subqueries themselves any more, and
 * read the input's row as {@code row}.
 */
final class DependentJoins {
    private DependentJoins() {}

    static RelNode project(RelNode input, OuterRow row, List<RexNode> values, RelDataType type) {
        OuterRows outer = new OuterRows(input, row);
        SubqueryValues subqueries = new SubqueryValues(outer);
        return outer.project(
                values.stream()
                        .map(e -> subqueries.replace(row.toInputs(e), Marks.Needed.BOTH))
                        .toList(),
                type);
    }

    static RelNode lateral(
            JoinRelType kind, RelNode input, OuterRow row, RelNode subquery, RelDataType type) {
        OuterRows outer = new OuterRows(input, row);
        List<RexNode> columns = outer.join(kind, outer.lift(subquery));
        return outer.project(Nodes.concat(Trees.columns(input), columns), type);
    }

    /** First the plain conjuncts, then the semi and anti joins, and last all that needs a value. */
    static RelNode filter(RelNode input, OuterRow row, List<RexNode> conditions) {
        List<RexNode> plain = new ArrayList<>();
        List<RexNode> nested = new ArrayList<>();
        for (RexNode condition : conditions) {
            for (RexNode conjunct : conjuncts(row.rex(), row.toInputs(condition))) {
                boolean isPlain =
                        !SubqueryValues.areIn(conjunct) && RexUtil.isDeterministic(conjunct);
                (isPlain ? plain : nested).add(conjunct);
            }
        }
        OuterRows outer = new OuterRows(input, row);
        outer.filter(plain);
        List<RexNode> valued = new ArrayList<>();
        for (RexNode conjunct : nested) {
            if (!semiJoin(outer, conjunct)) {
                valued.add(conjunct);
            }
        }
        SubqueryValues subqueries = new SubqueryValues(outer);
        outer.filter(valued.stream().map(e -> subqueries.replace(e, Marks.Needed.TRUE)).toList());
        return outer.project(Trees.columns(input), input.getRowType());
    }

    /** Makes a semi or anti join of a conjunct, and says whether it could. */
    private static boolean semiJoin(OuterRows outer, RexNode conjunct) {
        boolean negated = conjunct.isA(SqlKind.NOT);
        if (!((negated ? operand(conjunct, 0) : conjunct) instanceof RexSubQuery subquery)
                || !subquery.isA(Set.of(SqlKind.IN, SqlKind.EXISTS))
                || subquery.getOperands().stream()
                        .anyMatch(e -> SubqueryValues.areIn(e) || !RexUtil.isDeterministic(e))) {
            return false;
        }
        Lifted witnesses = new Marks(outer).witnesses(subquery, negated);
        if (witnesses.matches() == Lifted.Matches.ONE_OR_NULLS
                || witnesses.conditions().isEmpty()) {
            return false;
        }
        outer.filter(negated ? JoinRelType.ANTI : JoinRelType.SEMI, witnesses);
        return true;
    }

    /** The parts of a condition that must all be TRUE, with its subqueries as bare as can be. */
    static List<RexNode> conjuncts(RexBuilder rex, RexNode condition) {
        if (!SubqueryValues.areIn(condition)) {
            return RelOptUtil.conjunctions(condition);
        }
        List<RexNode> parts =
                switch (condition.getKind()) {
                    case AND, IS_TRUE -> ((RexCall) condition).getOperands();
                    case NOT -> partsOfNot(rex, operand(condition, 0));
                    case OR -> factors(RexUtil.pullFactors(rex, condition));
                    default -> positiveCount(condition);
                };
        return parts.isEmpty()
                ? List.of(condition)
                : parts.stream().flatMap(part -> conjuncts(rex, part).stream()).toList();
    }

    private static List<RexNode> partsOfNot(RexBuilder rex, RexNode negated) {
        return switch (negated.getKind()) {
            case NOT -> List.of(operand(negated, 0));
            case OR ->
                    RelOptUtil.disjunctions(negated).stream().map(e -> Nodes.not(rex, e)).toList();
            default -> List.of();
        };
    }

    private static List<RexNode> factors(RexNode factored) {
        return factored.isA(SqlKind.AND) ? ((RexCall) factored).getOperands() : List.of();
    }

    /** EXISTS in place of {@code (SELECT COUNT(*) ...) > 0} or {@code >= 1}. */
    private static List<RexNode> positiveCount(RexNode condition) {
        boolean mirrored = condition.isA(Set.of(SqlKind.LESS_THAN, SqlKind.LESS_THAN_OR_EQUAL));
        SqlKind kind = mirrored ? condition.getKind().reverse() : condition.getKind();
        BigDecimal bound = kind == SqlKind.GREATER_THAN ? BigDecimal.ZERO : BigDecimal.ONE;
        if ((kind == SqlKind.GREATER_THAN || kind == SqlKind.GREATER_THAN_OR_EQUAL)
                && operand(condition, mirrored ? 0 : 1) instanceof RexLiteral literal
                && literal.getValue() instanceof BigDecimal number
                && number.compareTo(bound) == 0
                && operand(condition, mirrored ? 1 : 0) instanceof RexSubQuery subquery
                && subquery.rel instanceof Aggregate total
                && total.getGroupCount() == 0
                && total.getAggCallList().stream().allMatch(DependentJoins::countsRows)) {
            return List.of(RexSubQuery.exists(total.getInput()));
        }
        return List.of();
    }

    private static boolean countsRows(AggregateCall call) {
        return call.getAggregation().getKind() == SqlKind.COUNT
                && call.getArgList().isEmpty()
                && !call.hasFilter();
    }

    private static RexNode operand(RexNode call, int index) {
        return ((RexCall) call).getOperands().get(index);
    }
}
