package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Takes the subqueries out of a join's condition. One that reads a single input is joined to that
 * input. One that reads both filters an inner join, and makes an outer join a lateral one.
 *
 * <p>The conditions here read all columns through the outer row, so that one substitution moves a
 * condition together with its subqueries.
 */
final class OnClause {
    private final JoinRelType type;
    private final OuterRow row;
    private final Side left;
    private final Side right;

    /** An input, whose columns are those of the outer row from {@code offset} on. */
    private final class Side {
        private final RelNode input;
        private final int offset;
        private final List<RexNode> filters = new ArrayList<>();
        private final List<RexNode> values = new ArrayList<>();

        Side(RelNode input, int offset) {
            this.input = input;
            this.offset = offset;
        }

        int width() {
            return input.getRowType().getFieldCount() + values.size();
        }

        boolean holds(RexNode expression) {
            return Trees.allColumns(input).shift(offset).contains(row.columnsIn(expression));
        }

        RelNode rows() {
            RelNode kept = DependentJoins.filter(input, row, moved(filters, at -> at - offset));
            if (values.isEmpty()) {
                return kept;
            }
            List<RexNode> all = Nodes.concat(Trees.columns(kept), moved(values, at -> at - offset));
            List<String> names =
                    Nodes.concat(
                            kept.getRowType().getFieldNames(),
                            Collections.nCopies(values.size(), "value"));
            RelDataType wide =
                    RexUtil.createStructType(
                            row.rex().getTypeFactory(), all, names, SqlValidatorUtil.F_SUGGESTER);
            return DependentJoins.project(kept, row, all, wide);
        }
    }

    private OnClause(Join join, OuterRow row) {
        this.type = join.getJoinType();
        this.row = row;
        this.left = new Side(join.getLeft(), 0);
        this.right = new Side(join.getRight(), left.width());
    }

    static RelNode unnest(Join join, OuterRow row, RexNode condition) {
        if (!join.getJoinType().projectsRight()) {
            throw new NotUnnestable(join);
        }
        return new OnClause(join, row).unnest(row.fromInputs(condition), join.getRowType());
    }

    private RelNode unnest(RexNode condition, RelDataType result) {
        List<RexNode> on = new ArrayList<>();
        for (RexNode conjunct : DependentJoins.conjuncts(row.rex(), condition)) {
            boolean nested = SubqueryValues.areIn(conjunct);
            if (nested && left.holds(conjunct) && !type.generatesNullsOnRight()) {
                left.filters.add(conjunct);
            } else if (nested && right.holds(conjunct) && !type.generatesNullsOnLeft()) {
                right.filters.add(conjunct);
            } else {
                on.add(conjunct);
            }
        }
        // The first pass counts the values, on which the positions in the second depend.
        on.forEach(this::withValues);
        RelNode joined =
                join(left.rows(), right.rows(), on.stream().map(this::withValues).toList());
        ImmutableBitSet written =
                Trees.allColumns(left.input)
                        .union(Trees.allColumns(right.input).shift(left.width()));
        return Trees.conform(joined, Narrowed.pick(Trees.columns(joined), written), result);
    }

    /** A condition over both inputs with their values, which it adds to. */
    private RexNode withValues(RexNode condition) {
        return condition.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitFieldAccess(RexFieldAccess access) {
                        return widened(access);
                    }

                    @Override
                    public RexNode visitSubQuery(RexSubQuery subquery) {
                        boolean isLeft = left.holds(subquery);
                        if (!isLeft && !right.holds(subquery)) {
                            return widened(subquery);
                        }
                        Side side = isLeft ? left : right;
                        if (!side.values.contains(subquery)) {
                            side.values.add(subquery);
                        }
                        int own = side.width() - side.values.size() + side.values.indexOf(subquery);
                        return row.column((isLeft ? 0 : left.width()) + own, subquery.getType());
                    }
                });
    }

    private RexNode widened(RexNode expression) {
        return moved(List.of(expression), at -> at < right.offset ? at : at + left.values.size())
                .get(0);
    }

    private List<RexNode> moved(List<RexNode> expressions, IntUnaryOperator position) {
        return expressions.stream()
                .map(
                        e ->
                                row.replace(
                                        e,
                                        old ->
                                                row.column(
                                                        position.applyAsInt(old.getIndex()),
                                                        old.getType())))
                .toList();
    }

    private RelNode join(RelNode first, RelNode second, List<RexNode> on) {
        List<RexNode> nested = on.stream().filter(SubqueryValues::areIn).toList();
        List<RexNode> plain =
                on.stream().filter(e -> !SubqueryValues.areIn(e)).map(row::toInputs).toList();
        RelNode joined = Nodes.join(type, first, second, plain);
        if (nested.isEmpty() || type == JoinRelType.INNER) {
            return DependentJoins.filter(joined, row, nested);
        }
        RelDataType result = joined.getRowType();
        int width = left.width();
        List<RexNode> swapped = moved(on, at -> at < width ? at + right.width() : at - width);
        if (type == JoinRelType.RIGHT) {
            RelNode rows = leftJoin(second, first, swapped);
            List<RexNode> columns =
                    Nodes.concat(
                            Nodes.columnsFrom(rows, right.width()),
                            Trees.columns(rows).subList(0, right.width()));
            return Trees.conform(rows, columns, result);
        }
        RelNode rows = leftJoin(first, second, on);
        return type == JoinRelType.LEFT
                ? rows
                : Nodes.fullJoin(rows, antiJoin(second, first, swapped), result);
    }

    private RelNode leftJoin(RelNode kept, RelNode nullExtended, List<RexNode> on) {
        OuterRow keptRow = OuterRow.fresh(kept);
        RelDataType result =
                Nodes.join(JoinRelType.LEFT, kept, nullExtended, List.of()).getRowType();
        return DependentJoins.lateral(
                JoinRelType.LEFT, kept, keptRow, matches(kept, keptRow, nullExtended, on), result);
    }

    private RelNode antiJoin(RelNode kept, RelNode other, List<RexNode> on) {
        OuterRow keptRow = OuterRow.fresh(kept);
        RexNode matched = RexSubQuery.exists(matches(kept, keptRow, other, on));
        return DependentJoins.filter(kept, keptRow, List.of(Nodes.not(row.rex(), matched)));
    }

    /** The rows of one input that match a row of the other, which comes first in the conditions. */
    private RelNode matches(RelNode kept, OuterRow keptRow, RelNode other, List<RexNode> on) {
        int width = kept.getRowType().getFieldCount();
        Function<RexInputRef, RexNode> split =
                old ->
                        old.getIndex() < width
                                ? keptRow.column(old.getIndex(), old.getType())
                                : row.column(old.getIndex() - width, old.getType());
        return DependentJoins.filter(
                other, row, on.stream().map(e -> row.replace(e, split)).toList());
    }
}
