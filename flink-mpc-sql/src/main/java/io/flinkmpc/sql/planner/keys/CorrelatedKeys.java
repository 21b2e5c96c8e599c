package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * Computes the key of an outer column in the outer query. Left inside a subquery, it would have
 * Calcite join the subquery's results back on the plain values, whose equality is not the key's.
 *
 * <p>That join would also lose the rows in which an outer column is NULL. Where the subquery may
 * have rows for such a one, it reads the column as two values that are never NULL.
 */
@Internal
public final class CorrelatedKeys {
    private final Correlate join;
    private final RexBuilder rex;
    private final List<RexNode> outer;
    private final ImmutableBitSet.Builder nullMatters = ImmutableBitSet.builder();

    private CorrelatedKeys(Correlate join) {
        this.join = join;
        this.rex = join.getCluster().getRexBuilder();
        this.outer = new ArrayList<>(Trees.columns(join.getLeft()));
    }

    public static RelNode hoist(RelNode tree) {
        RelNode node = Trees.withInputs(tree, CorrelatedKeys::hoist);
        return node instanceof Correlate join ? new CorrelatedKeys(join).hoisted() : node;
    }

    private RelNode hoisted() {
        int width = outer.size();
        findWhereNullMatters(join.getRight());
        replaceOuterValues(
                (written, value) -> {
                    if (!outer.contains(value)) {
                        outer.add(value);
                    }
                    return written;
                });
        if (outer.size() == width) {
            return join;
        }
        List<String> names = new ArrayList<>(join.getLeft().getRowType().getFieldNames());
        outer.subList(width, outer.size()).forEach(key -> names.add("key"));
        RelNode left = Trees.project(join.getLeft(), outer, names);
        CorrelationId id = join.getCorrelationId();
        RexNode row = rex.makeCorrel(left.getRowType(), id);
        RelNode right =
                replaceOuterValues(
                        (written, value) -> rex.makeFieldAccess(row, outer.indexOf(value)));
        ImmutableBitSet required = RelOptUtil.correlationColumns(id, right);
        RelNode wide = join.copy(join.getTraitSet(), left, right, id, required, join.getJoinType());
        List<RexNode> columns = new ArrayList<>(Trees.columns(wide));
        columns.subList(width, outer.size()).clear();
        return Trees.conform(wide, columns, join.getRowType());
    }

    /**
     * The right side, with each outer column or key of one replaced.
     *
     * @param replacement takes it as it is written, and as an expression over the left side
     */
    private RelNode replaceOuterValues(BinaryOperator<RexNode> replacement) {
        return Trees.withExpressions(
                join.getRight(),
                new RexShuttle() {
                    @Override
                    public RexNode visitFieldAccess(RexFieldAccess access) {
                        return isOuter(access)
                                ? replace(access, column(access), replacement)
                                : super.visitFieldAccess(access);
                    }

                    @Override
                    public RexNode visitCall(RexCall call) {
                        return KeyMeanings.isKey(call)
                                        && call.getOperands().get(0)
                                                instanceof RexFieldAccess access
                                        && isOuter(access)
                                ? replace(
                                        call,
                                        call.clone(call.getType(), List.of(column(access))),
                                        replacement)
                                : super.visitCall(call);
                    }
                });
    }

    private RexNode replace(RexNode written, RexNode value, BinaryOperator<RexNode> replacement) {
        RelDataType type = value.getType();
        if (!type.isNullable()
                || !Key.isComparable(type)
                || !nullMatters.get(RelOptUtil.InputFinder.bits(value).nextSetBit(0))) {
            return replacement.apply(written, value);
        }
        return rex.makeCall(
                type,
                SqlStdOperatorTable.CASE,
                List.of(
                        replacement.apply(written, NullSafeKeys.isNull(rex, value)),
                        rex.makeNullLiteral(type),
                        replacement.apply(written, NullSafeKeys.filled(rex, value))));
    }

    /** Finds the outer columns that filters read, but for those whose NULL the filter drops. */
    private void findWhereNullMatters(RelNode node) {
        node.getInputs().forEach(this::findWhereNullMatters);
        if (!(node instanceof Filter filter)) {
            return;
        }
        int width = filter.getRowType().getFieldCount();
        RexNode condition =
                filter.getCondition()
                        .accept(
                                new RexShuttle() {
                                    @Override
                                    public RexNode visitFieldAccess(RexFieldAccess access) {
                                        return isOuter(access)
                                                ? RexUtil.shift(column(access), width)
                                                : super.visitFieldAccess(access);
                                    }
                                });
        for (int column : RelOptUtil.InputFinder.bits(condition)) {
            if (column >= width && !Nulls.rejects(condition, ImmutableBitSet.of(column))) {
                nullMatters.set(column - width);
            }
        }
    }

    private boolean isOuter(RexFieldAccess access) {
        return access.getReferenceExpr() instanceof RexCorrelVariable row
                && row.id.equals(join.getCorrelationId());
    }

    private RexNode column(RexFieldAccess access) {
        return outer.get(access.getField().getIndex());
    }
}
