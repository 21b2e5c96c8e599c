package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * The row of an outer query, as its subqueries see it.
 *
 * <p>Each column is a variable with one field, named by the column's position. So a column is the
 * same expression however many columns the outer rows gain.
 */
record OuterRow(RexBuilder rex, CorrelationId id) {

    static OuterRow fresh(RelNode node) {
        return new OuterRow(node.getCluster().getRexBuilder(), node.getCluster().createCorrel());
    }

    RexNode column(int position, RelDataType type) {
        RelDataType row =
                rex.getTypeFactory()
                        .createStructType(List.of(type), List.of(Integer.toString(position)));
        return rex.makeFieldAccess(rex.makeCorrel(row, id), 0);
    }

    boolean isColumn(RexNode value) {
        return value instanceof RexFieldAccess access
                && access.getReferenceExpr() instanceof RexCorrelVariable variable
                && variable.id.equals(id);
    }

    boolean isReadBy(RexNode expression) {
        return !columnsIn(expression).isEmpty();
    }

    boolean isReadBy(List<RexNode> expressions) {
        return expressions.stream().anyMatch(this::isReadBy);
    }

    boolean isReadBy(RelNode tree) {
        return Trees.anyNode(tree, node -> isReadBy(Trees.expressions(node)));
    }

    /** The columns that an expression or one of its subqueries reads. */
    ImmutableBitSet columnsIn(RexNode expression) {
        ImmutableBitSet.Builder read = ImmutableBitSet.builder();
        replace(
                expression,
                column -> {
                    read.set(column.getIndex());
                    return column(column.getIndex(), column.getType());
                });
        return read.build();
    }

    /** An expression over the outer rows, as a subquery would write it. */
    RexNode fromInputs(RexNode expression) {
        return Expressions.substitute(
                expression, input -> column(input.getIndex(), input.getType()));
    }

    /** The reverse. The subqueries in the expression stay as they are. */
    RexNode toInputs(RexNode expression) {
        return expression.accept(new Columns(column -> column, false));
    }

    /** Replaces each column, in subqueries too. The function gets its position and type. */
    RexNode replace(RexNode expression, Function<RexInputRef, RexNode> replacement) {
        return expression.accept(new Columns(replacement, true));
    }

    private final class Columns extends RexShuttle {
        private final Function<RexInputRef, RexNode> replacement;
        private final boolean deep;

        Columns(Function<RexInputRef, RexNode> replacement, boolean deep) {
            this.replacement = replacement;
            this.deep = deep;
        }

        @Override
        public RexNode visitFieldAccess(RexFieldAccess access) {
            if (!isColumn(access)) {
                return super.visitFieldAccess(access);
            }
            int position = Integer.parseInt(access.getField().getName());
            return replacement.apply(new RexInputRef(position, access.getType()));
        }

        @Override
        public RexNode visitSubQuery(RexSubQuery written) {
            RexSubQuery subquery = (RexSubQuery) super.visitSubQuery(written);
            return deep ? subquery.clone(Trees.withExpressions(subquery.rel, this)) : subquery;
        }
    }
}
