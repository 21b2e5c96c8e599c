package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.keys.FloatKey;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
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
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Turns EXISTS and IN into joins where an OR in the subquery's WHERE reads the outer row. Flink
 * makes no semi join of those. Calcite would join the subquery's results back on the outer values,
 * and lose each row in which one of them is NULL.
 */
final class CorrelatedOrs extends RexShuttle {
    private final Filter filter;
    private final RexBuilder rex;
    private final List<RexNode> outer;

    /** The filter's input, with the joins so far. */
    private RelNode rows;

    /**
     * A subquery taken apart.
     *
     * @param condition over the filter's input and then {@code rows}
     */
    private record Probe(RelNode rows, RexNode condition) {}

    private CorrelatedOrs(Filter filter) {
        this.filter = filter;
        this.rex = filter.getCluster().getRexBuilder();
        this.rows = filter.getInput();
        this.outer = Trees.columns(rows);
    }

    static RelNode apply(RelNode tree) {
        RelNode node =
                Trees.withInputs(tree, CorrelatedOrs::apply)
                        .accept(
                                new RexShuttle() {
                                    @Override
                                    public RexNode visitSubQuery(RexSubQuery subquery) {
                                        RelNode inner = CorrelatedOrs.apply(subquery.rel);
                                        return inner.equals(subquery.rel)
                                                ? subquery
                                                : subquery.clone(inner);
                                    }
                                });
        return node instanceof Filter filter && !filter.getVariablesSet().isEmpty()
                ? new CorrelatedOrs(filter).joined()
                : node;
    }

    private RelNode joined() {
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
                        join(
                                rows,
                                probe.get().rows,
                                probe.get().condition,
                                negated ? JoinRelType.ANTI : JoinRelType.SEMI);
            } else {
                others.add(conjunct);
            }
        }
        RexNode rest = RexUtil.composeConjunction(rex, others).accept(this);
        if (rows.equals(filter.getInput())) {
            return filter;
        }
        boolean correlates = Expressions.any(rest, RexSubQuery.class::isInstance);
        RelNode kept =
                correlates
                        ? filter.copy(filter.getTraitSet(), rows, rest)
                        : Trees.filter(rows, RelOptUtil.conjunctions(rest));
        return Trees.conform(kept, filter.getRowType());
    }

    /** An EXISTS in any other place: each row finds its outer values among those with a match. */
    @Override
    public RexNode visitSubQuery(RexSubQuery subquery) {
        Probe probe = subquery.isA(SqlKind.EXISTS) ? probe(subquery, false).orElse(null) : null;
        if (probe == null || !Trees.isRepeatable(filter.getInput())) {
            return subquery;
        }
        ImmutableBitSet read = RelOptUtil.InputFinder.bits(probe.condition);
        ImmutableBitSet outside = read.intersect(ImmutableBitSet.range(outer.size()));
        List<RexNode> values = Narrowed.pick(outer, outside);
        if (!values.stream().map(RexNode::getType).allMatch(Key::isComparable)) {
            return subquery;
        }
        RelNode matched =
                join(
                        Trees.project(filter.getInput(), values),
                        probe.rows,
                        Narrowed.remap(
                                probe.condition,
                                outside.union(Trees.allColumns(probe.rows).shift(outer.size()))),
                        JoinRelType.SEMI);
        List<RexNode> keys =
                new ArrayList<>(Trees.columns(matched).stream().map(this::asKey).toList());
        keys.add(rex.makeLiteral(true));
        RelNode marks = Trees.aggregate(Trees.project(matched, keys), keys.size(), List.of());
        int width = rows.getRowType().getFieldCount();
        List<RexNode> same = new ArrayList<>();
        for (int index = 0; index < values.size(); index++) {
            same.add(
                    rex.makeCall(
                            SqlStdOperatorTable.IS_NOT_DISTINCT_FROM,
                            asKey(values.get(index)),
                            new RexInputRef(width + index, keys.get(index).getType())));
        }
        rows = join(rows, marks, RexUtil.composeConjunction(rex, same), JoinRelType.LEFT);
        return rex.makeCall(
                SqlStdOperatorTable.IS_NOT_NULL, rex.makeInputRef(rows, width + values.size()));
    }

    private RexNode asKey(RexNode value) {
        return SqlTypeUtil.isApproximateNumeric(value.getType())
                ? new KeyMeanings(filter.getCluster()).keyOf(value, new FloatKey())
                : value;
    }

    private static RelNode join(RelNode left, RelNode right, RexNode condition, JoinRelType type) {
        return LogicalJoin.create(left, right, List.of(), condition, Set.of(), type);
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
