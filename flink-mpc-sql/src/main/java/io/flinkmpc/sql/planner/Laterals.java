package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;

/** Lets filters and the choice of columns reach the left side of a lateral or lookup join. */
final class Laterals {
    private Laterals() {}

    /**
     * A filter over such a join, with its conjuncts on the left side moved there, if it has any.
     */
    static Optional<RelNode> withFilterOnLeft(Filter filter, Correlate lateral) {
        ImmutableBitSet left = Trees.allColumns(lateral.getLeft());
        List<RexNode> staying = new ArrayList<>(RelOptUtil.conjunctions(filter.getCondition()));
        List<RexNode> moving =
                staying.stream()
                        .filter(
                                e ->
                                        RexUtil.isDeterministic(e)
                                                && left.contains(RelOptUtil.InputFinder.bits(e)))
                        .toList();
        staying.removeAll(moving);
        return moving.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        Trees.filter(
                                withLeft(lateral, Trees.filter(lateral.getLeft(), moving)),
                                staying));
    }

    /**
     * The left side, with constants in the columns that nothing reads. They keep their places, by
     * which the right side refers to the others.
     */
    static RelNode narrowedLeft(Correlate lateral, ImmutableBitSet read) {
        RelNode left = lateral.getLeft();
        ImmutableBitSet needed =
                read.union(lateral.getRequiredColumns())
                        .union(
                                RelOptUtil.correlationColumns(
                                        lateral.getCorrelationId(), lateral.getRight()));
        RexBuilder rex = left.getCluster().getRexBuilder();
        List<RexNode> columns = new ArrayList<>(Trees.columns(left));
        for (int column : Trees.allColumns(left).except(needed)) {
            columns.set(column, Expressions.unread(rex, columns.get(column)));
        }
        return Trees.conform(left, columns, left.getRowType());
    }

    static RelNode withLeft(Correlate lateral, RelNode left) {
        return lateral.copy(lateral.getTraitSet(), List.of(left, lateral.getRight()));
    }
}
