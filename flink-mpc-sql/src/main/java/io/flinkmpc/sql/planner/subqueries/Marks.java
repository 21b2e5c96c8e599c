package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlQuantifyOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/**
 * The mark join: gives each outer row the truth value of EXISTS, IN or SOME. It is a left join with
 * a relation that has at most one row for each outer row, so any of our algorithms can run it.
 */
final class Marks {
    /** What must be told from UNKNOWN. Above a WHERE, for one, it is as good as FALSE. */
    enum Needed {
        TRUE,
        FALSE,
        BOTH;

        Needed negated() {
            return this == BOTH ? BOTH : this == TRUE ? FALSE : TRUE;
        }
    }

    private final OuterRows outer;
    private final OuterRow row;
    private final RexBuilder rex;

    Marks(OuterRows outer) {
        this.outer = outer;
        this.row = outer.domain().row();
        this.rex = row.rex();
    }

    /** Takes operands that have no subqueries. */
    RexNode of(RexSubQuery subquery, List<RexNode> operands, Needed needed) {
        if (subquery.isA(SqlKind.EXISTS)) {
            return exists(outer.lift(tested(subquery.rel)));
        }
        List<RexNode> values = operands.stream().map(outer::once).toList();
        SqlKind comparison =
                subquery.getOperator() instanceof SqlQuantifyOperator some
                        ? some.comparisonKind
                        : SqlKind.EQUALS;
        if (comparison == SqlKind.EQUALS) {
            return in(values, subquery.rel, needed);
        } else if (values.size() > 1) {
            throw new NotUnnestable(subquery);
        }
        return some(values.get(0), comparison, subquery.rel);
    }

    /** The rows whose existence decides EXISTS or IN, or with {@code negated} NOT IN. */
    Lifted witnesses(RexSubQuery subquery, boolean negated) {
        return subquery.isA(SqlKind.EXISTS)
                ? outer.lift(tested(subquery.rel))
                : outer.lift(matching(subquery.getOperands(), subquery.rel, negated));
    }

    /** A correlated tree without the operators at its top that cannot make it empty. */
    private RelNode tested(RelNode tree) {
        boolean keepsSome =
                tree instanceof Project
                        || (tree instanceof Sort sort && Limits.keepsSomeRow(sort))
                        || (tree instanceof Aggregate groups && groups.getGroupCount() > 0);
        return keepsSome && row.isReadBy(tree) ? tested(tree.getInput(0)) : tree;
    }

    /** The rows that equal some values, or if {@code loosely} those that do not differ. */
    private RelNode matching(List<RexNode> values, RelNode tree, boolean loosely) {
        List<RexNode> tests = new ArrayList<>();
        for (RexNode equal : equalities(values, tree)) {
            boolean loose = loosely && equal.getType().isNullable();
            tests.add(loose ? rex.makeCall(SqlStdOperatorTable.IS_NOT_FALSE, equal) : equal);
        }
        return Trees.filter(tree, tests);
    }

    private List<RexNode> equalities(List<RexNode> values, RelNode tree) {
        List<RexNode> equalities = new ArrayList<>();
        for (RexNode column : Trees.columns(tree)) {
            RexNode value = row.fromInputs(values.get(equalities.size()));
            equalities.add(compare(SqlKind.EQUALS, value, column));
        }
        return equalities;
    }

    /** Calcite gives the sides of a comparison one type, but not those of IN or SOME. */
    private RexNode compare(SqlKind kind, RexNode left, RexNode right) {
        Key sides = new Key(left, right);
        RelDataType common =
                rex.getTypeFactory().leastRestrictive(List.of(left.getType(), right.getType()));
        if (common != null && Key.of(rex, sides.equality(rex)).isEmpty()) {
            sides = sides.map(side -> rex.ensureType(common, side, true));
        }
        return rex.makeCall(
                RelOptUtil.op(kind, SqlStdOperatorTable.EQUALS), sides.left(), sides.right());
    }

    private RexNode exists(Lifted subquery) {
        return isMatched(subquery.matches() == Lifted.Matches.ANY ? distinct(subquery) : subquery);
    }

    private RexNode isMatched(Lifted atMostOne) {
        Lifted marked = atMostOne.withOutputs(List.of(rex.makeLiteral(true)));
        return rex.makeCall(
                SqlStdOperatorTable.IS_NOT_NULL, outer.join(JoinRelType.LEFT, marked).get(0));
    }

    /** One row in place of all that an outer row meets. */
    private Lifted distinct(Lifted written) {
        Lifted subquery = written.withOutputs(List.of());
        if (!Partitioned.isKeyed(row, subquery)) {
            return outer.domain().matching(JoinRelType.SEMI, subquery);
        } else if (subquery.conditions().stream().anyMatch(Link::readsRows)) {
            Partitioned keys = Partitioned.of(outer.domain(), subquery, List.of());
            return keys.after(Nodes.distinct(keys.rows()), 0, Lifted.Matches.AT_MOST_ONE);
        }
        RelNode count = Trees.aggregate(subquery.rows(), 0, List.of(Nodes.count(rex)));
        RelNode any = Trees.filter(count, List.of(isPositive(rex.makeInputRef(count, 0))));
        return new Lifted(any, subquery.conditions(), List.of(), Lifted.Matches.AT_MOST_ONE);
    }

    /** TRUE if a row is equal in all columns, and FALSE if each row differs in some column. */
    private RexNode in(List<RexNode> values, RelNode tree, Needed needed) {
        List<RexNode> equalities = equalities(values, tree);
        List<RexNode> nullable = equalities.stream().filter(e -> e.getType().isNullable()).toList();
        Supplier<RexNode> equal = () -> exists(outer.lift(matching(values, tree, false)));
        if (needed == Needed.TRUE || nullable.isEmpty()) {
            return equal.get();
        }
        outer.computeTwice();
        if (nullable.size() > 1) {
            RexNode possible = isPossible(outer.lift(matching(values, tree, true)));
            return needed == Needed.FALSE ? possible : truth(equal.get(), possible);
        }
        int column = equalities.indexOf(nullable.get(0));
        RelNode candidates =
                Trees.filter(tree, equalities.stream().filter(e -> !nullable.contains(e)).toList());
        RexNode holds = equal.get();
        List<RexNode> counts = totals(candidates, Nodes.count(rex), Nodes.count(rex, column));
        return truth(holds, meetsNull(values.get(column), counts));
    }

    /** With an anti join, since {@link NotInKeys} finds keys for that. */
    private RexNode isPossible(Lifted candidates) {
        return candidates.matches() != Lifted.Matches.ANY || candidates.conditions().isEmpty()
                ? exists(candidates)
                : Nodes.not(rex, isMatched(outer.domain().matching(JoinRelType.ANTI, candidates)));
    }

    /** A comparison holds for some value if it holds for the least or the greatest. */
    private RexNode some(RexNode value, SqlKind comparison, RelNode tree) {
        List<RexNode> totals =
                totals(
                        tree,
                        Nodes.count(rex),
                        Nodes.count(rex, 0),
                        Nodes.oneOf(SqlStdOperatorTable.MIN, tree),
                        Nodes.oneOf(SqlStdOperatorTable.MAX, tree));
        RexNode least = compare(comparison, value, totals.get(2));
        RexNode greatest = compare(comparison, value, totals.get(3));
        RexNode holds =
                switch (comparison) {
                    case GREATER_THAN, GREATER_THAN_OR_EQUAL -> least;
                    case LESS_THAN, LESS_THAN_OR_EQUAL -> greatest;
                    default -> rex.makeCall(SqlStdOperatorTable.OR, least, greatest);
                };
        return truth(rex.makeCall(SqlStdOperatorTable.IS_TRUE, holds), meetsNull(value, totals));
    }

    private List<RexNode> totals(RelNode tree, AggregateCall... calls) {
        return outer.join(JoinRelType.LEFT, outer.lift(Trees.aggregate(tree, 0, List.of(calls))));
    }

    /** Whether some comparison is UNKNOWN, given the counts of the rows and of their values. */
    private RexNode meetsNull(RexNode value, List<RexNode> counts) {
        return rex.makeCall(
                SqlStdOperatorTable.OR,
                rex.makeCall(SqlStdOperatorTable.GREATER_THAN, counts.get(0), counts.get(1)),
                rex.makeCall(
                        SqlStdOperatorTable.AND,
                        rex.makeCall(SqlStdOperatorTable.IS_NULL, value),
                        isPositive(counts.get(0))));
    }

    private RexNode isPositive(RexNode count) {
        return rex.makeCall(
                SqlStdOperatorTable.GREATER_THAN, count, rex.makeBigintLiteral(BigDecimal.ZERO));
    }

    private RexNode truth(RexNode isTrue, RexNode isUnknown) {
        RelDataType type = Expressions.nullable(rex, isTrue.getType());
        return rex.makeCall(
                type,
                SqlStdOperatorTable.CASE,
                List.of(
                        isTrue,
                        rex.makeLiteral(true),
                        isUnknown,
                        rex.makeNullLiteral(type),
                        rex.makeLiteral(false)));
    }
}
