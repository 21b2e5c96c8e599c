package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * Spells out {@code (a, b) IN (SELECT ...)} where FALSE and UNKNOWN differ and no anti join decides
 * it. Calcite takes any NULL on either side for UNKNOWN, but {@code (1, NULL)} is not {@code (2,
 * 3)}. It is UNKNOWN only if some row is, in each column, equal or NULL on one side. Each way for
 * that to happen is a subquery of its own, of which only TRUE matters.
 */
@Internal
public final class RowMembership extends RexShuttle {
    /** Each column that may be NULL on both sides triples the subqueries. */
    private static final int MOST_SUBQUERIES = 81;

    private final RexBuilder rex;

    /** The columns that are equal, and the tests for NULL outside and inside the subquery. */
    private record Way(ImmutableBitSet equal, List<RexNode> outside, List<RexNode> inside) {}

    private RowMembership(RexBuilder rex) {
        this.rex = rex;
    }

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, RowMembership::apply);
        RowMembership rewrite = new RowMembership(node.getCluster().getRexBuilder());
        if (!(node instanceof Filter filter)) {
            return node.accept(rewrite);
        }
        List<RexNode> written = RelOptUtil.conjunctions(filter.getCondition());
        List<RexNode> conjuncts = written.stream().map(e -> rewrite.filtering(e, true)).toList();
        return conjuncts.equals(written)
                ? filter
                : filter.copy(
                        filter.getTraitSet(),
                        filter.getInput(),
                        RexUtil.composeConjunction(rewrite.rex, conjuncts));
    }

    /** A part of a filter in which UNKNOWN is as good as FALSE. */
    private RexNode filtering(RexNode part, boolean isConjunct) {
        if (part instanceof RexSubQuery subquery) {
            return inside(subquery);
        }
        if (part instanceof RexCall call
                && (call.isA(SqlKind.AND)
                        || call.isA(SqlKind.OR)
                        || (isConjunct && SubqueryFilters.becomesAJoin(call)))) {
            List<RexNode> operands =
                    call.getOperands().stream().map(e -> filtering(e, false)).toList();
            return operands.equals(call.getOperands())
                    ? call
                    : call.clone(call.getType(), operands);
        }
        return part.accept(this);
    }

    private RexSubQuery inside(RexSubQuery written) {
        RexSubQuery subquery = (RexSubQuery) super.visitSubQuery(written);
        RelNode rows = apply(subquery.rel);
        return rows.equals(subquery.rel) ? subquery : subquery.clone(rows);
    }

    /** A WHEN and IS TRUE do not tell UNKNOWN from FALSE either. */
    @Override
    public RexNode visitCall(RexCall call) {
        List<RexNode> written = call.getOperands();
        List<RexNode> operands = new ArrayList<>();
        for (int at = 0; at < written.size(); at++) {
            boolean onlyTrueMatters =
                    call.isA(SqlKind.CASE)
                            ? at % 2 == 0 && at + 1 < written.size()
                            : call.isA(SqlKind.IS_TRUE) || call.isA(SqlKind.IS_NOT_TRUE);
            operands.add(
                    onlyTrueMatters
                            ? filtering(written.get(at), false)
                            : written.get(at).accept(this));
        }
        return operands.equals(written) ? call : call.clone(call.getType(), operands);
    }

    @Override
    public RexNode visitSubQuery(RexSubQuery written) {
        RexSubQuery in = inside(written);
        if (!in.isA(SqlKind.IN) || in.getOperands().size() < 2) {
            return in;
        }
        List<RexNode> holds = waysOf(in).stream().map(way -> holds(in, way)).toList();
        if (holds.size() == 1) {
            return in;
        }
        RexNode unknown = RexUtil.composeDisjunction(rex, holds.subList(1, holds.size()));
        return rex.makeCall(
                in.getType(),
                SqlStdOperatorTable.CASE,
                List.of(
                        holds.get(0),
                        rex.makeLiteral(true),
                        unknown,
                        rex.makeNullLiteral(in.getType()),
                        rex.makeLiteral(false)));
    }

    /** The first is the one in which all columns are equal. */
    private List<Way> waysOf(RexSubQuery in) {
        List<Way> ways = List.of(new Way(ImmutableBitSet.of(), List.of(), List.of()));
        for (int column = 0; column < in.getOperands().size(); column++) {
            RexNode outer = in.getOperands().get(column);
            RexNode inner = rex.makeInputRef(in.rel, column);
            List<Way> longer = new ArrayList<>();
            for (Way way : ways) {
                longer.add(new Way(way.equal.set(column), way.outside, way.inside));
                if (outer.getType().isNullable()) {
                    longer.add(new Way(way.equal, withNull(way.outside, outer), way.inside));
                }
                if (inner.getType().isNullable()) {
                    longer.add(new Way(way.equal, way.outside, withNull(way.inside, inner)));
                }
            }
            if (longer.size() > MOST_SUBQUERIES) {
                throw new QueryException(
                        "IN or NOT IN under OR or in a value can compare at most 4 columns that may"
                                + " be NULL. Use EXISTS, or COALESCE the columns.");
            }
            ways = longer;
        }
        return ways;
    }

    private List<RexNode> withNull(List<RexNode> tests, RexNode value) {
        return Stream.concat(
                        tests.stream(), Stream.of(rex.makeCall(SqlStdOperatorTable.IS_NULL, value)))
                .toList();
    }

    private RexNode holds(RexSubQuery in, Way way) {
        RelNode rows = Trees.filter(in.rel, way.inside);
        List<RexNode> tests = new ArrayList<>(way.outside);
        if (way.equal.isEmpty()) {
            tests.add(RexSubQuery.exists(rows));
        } else {
            RexSubQuery narrow =
                    in.clone(Trees.project(rows, Narrowed.pick(Trees.columns(rows), way.equal)));
            tests.add(
                    rex.makeCall(
                            SqlStdOperatorTable.IS_TRUE,
                            narrow.clone(
                                    in.getType(), Narrowed.pick(in.getOperands(), way.equal))));
        }
        return RexUtil.composeConjunction(rex, tests);
    }
}
