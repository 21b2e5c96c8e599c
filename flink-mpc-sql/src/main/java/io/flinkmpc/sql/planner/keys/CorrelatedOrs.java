package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.flink.annotation.Internal;

/**
 * Turns EXISTS and IN into semi and anti joins where an OR in the subquery's WHERE reads the outer
 * row. Flink does so only for other subqueries, and would list the pairs of these.
 */
@Internal
public final class CorrelatedOrs {
    private final Filter filter;
    private final RexBuilder rex;
    private final List<RexNode> outer;

    /**
     * A subquery taken apart.
     *
     * @param condition over the filter's input and then {@code rows}
     */
    private record Probe(RelNode rows, RexNode condition) {}

    private CorrelatedOrs(Filter filter) {
        this.filter = filter;
        this.rex = filter.getCluster().getRexBuilder();
        this.outer = Trees.columns(filter.getInput());
    }

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, CorrelatedOrs::apply).accept(new InSubqueries());
        return node instanceof Filter filter && !filter.getVariablesSet().isEmpty()
                ? new CorrelatedOrs(filter).joined()
                : node;
    }

    /** Flink cannot take the correlation out of a subquery that has a semi join. */
    private static final class InSubqueries extends RexShuttle {
        @Override
        public RexNode visitSubQuery(RexSubQuery subquery) {
            RelNode rows = CorrelatedOrs.apply(subquery.rel);
            return rows.equals(subquery.rel) || !RelOptUtil.getVariablesUsed(rows).isEmpty()
                    ? subquery
                    : subquery.clone(rows);
        }
    }

    private RelNode joined() {
        RelNode rows = filter.getInput();
        List<RexNode> others = new ArrayList<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(filter.getCondition())) {
            boolean negated = conjunct.isA(SqlKind.NOT);
            RexNode test = negated ? ((RexCall) conjunct).getOperands().get(0) : conjunct;
            Optional<Probe> probe =
                    test instanceof RexSubQuery subquery
                            ? probe(subquery, negated)
                            : Optional.empty();
            if (probe.isPresent()) {
                rows =
                        LogicalJoin.create(
                                rows,
                                probe.get().rows,
                                List.of(),
                                probe.get().condition,
                                Set.of(),
                                negated ? JoinRelType.ANTI : JoinRelType.SEMI);
            } else {
                others.add(conjunct);
            }
        }
        if (rows.equals(filter.getInput())) {
            return filter;
        }
        return others.isEmpty()
                ? rows
                : filter.copy(filter.getTraitSet(), rows, RexUtil.composeConjunction(rex, others));
    }

    /** Empty unless only the subquery's top WHERE reads the outer row, and does so under an OR. */
    private Optional<Probe> probe(RexSubQuery subquery, boolean negated) {
        RelNode node = subquery.rel;
        List<RexNode> columns = Trees.columns(node);
        while (node instanceof Project project && !project.containsOver()) {
            columns =
                    columns.stream()
                            .map(
                                    e ->
                                            Expressions.substitute(
                                                    e,
                                                    column ->
                                                            project.getProjects()
                                                                    .get(column.getIndex())))
                            .toList();
            node = project.getInput();
        }
        if (!SubqueryFilters.becomesAJoin(subquery) || !(node instanceof Filter where)) {
            return Optional.empty();
        }
        List<RexNode> own = new ArrayList<>(RelOptUtil.conjunctions(where.getCondition()));
        List<RexNode> across = new ArrayList<>();
        own.stream().filter(RexUtil::containsCorrelation).forEach(e -> across.add(overBoth(e)));
        own.removeIf(RexUtil::containsCorrelation);
        boolean hasOr =
                across.stream().anyMatch(e -> Expressions.any(e, call -> call.isA(SqlKind.OR)));
        for (int index = 0; index < subquery.getOperands().size(); index++) {
            RexNode equal =
                    new Key(subquery.getOperands().get(index), overBoth(columns.get(index)))
                            .equality(rex);
            across.add(negated ? rex.makeCall(SqlStdOperatorTable.IS_NOT_FALSE, equal) : equal);
        }
        RexNode condition = RexUtil.composeConjunction(rex, across);
        RelNode inner =
                own.isEmpty()
                        ? where.getInput()
                        : where.copy(
                                where.getTraitSet(),
                                where.getInput(),
                                RexUtil.composeConjunction(rex, own));
        return hasOr
                        && !RexUtil.containsCorrelation(condition)
                        && !Expressions.any(condition, RexSubQuery.class::isInstance)
                        && RelOptUtil.getVariablesUsed(inner).isEmpty()
                ? Optional.of(new Probe(inner, condition))
                : Optional.empty();
    }

    /** An expression of the subquery, over the filter's input and then the subquery's. */
    private RexNode overBoth(RexNode expression) {
        return RexUtil.shift(expression, outer.size())
                .accept(
                        new RexShuttle() {
                            @Override
                            public RexNode visitFieldAccess(RexFieldAccess access) {
                                return access.getReferenceExpr() instanceof RexCorrelVariable row
                                                && filter.getVariablesSet().contains(row.id)
                                                && row.getType().getFieldCount() == outer.size()
                                        ? outer.get(access.getField().getIndex())
                                        : super.visitFieldAccess(access);
                            }
                        });
    }
}
