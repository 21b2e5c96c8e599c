package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * Moves a conjunct with an uncorrelated subquery out of an ON, to the one input that it reads.
 * Calcite would join the subquery to the right input, with the wrong columns.
 */
@Internal
public final class SubqueriesInOn {
    private SubqueriesInOn() {}

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, SubqueriesInOn::apply);
        return node instanceof Join join && join.getJoinType().projectsRight() ? moved(join) : node;
    }

    private static RelNode moved(Join join) {
        JoinRelType type = join.getJoinType();
        ImmutableBitSet leftColumns = Trees.allColumns(join.getLeft());
        int width = leftColumns.cardinality();
        List<RexNode> ofLeft = new ArrayList<>();
        List<RexNode> ofRight = new ArrayList<>();
        List<RexNode> on = new ArrayList<>();
        for (RexNode conjunct : RelOptUtil.conjunctions(join.getCondition())) {
            ImmutableBitSet read = RelOptUtil.InputFinder.bits(conjunct);
            boolean moves =
                    Expressions.any(conjunct, RexSubQuery.class::isInstance)
                            && !Expressions.any(conjunct, SubqueriesInOn::isCorrelated);
            if (moves && leftColumns.contains(read)) {
                ofLeft.add(conjunct);
            } else if (moves && !leftColumns.intersects(read)) {
                ofRight.add(RexUtil.shift(conjunct, -width));
            } else {
                on.add(conjunct);
            }
        }
        if (ofLeft.isEmpty() && ofRight.isEmpty()) {
            return join;
        }
        RelNode left = decided(join.getLeft(), ofLeft, type.generatesNullsOnRight());
        RelNode right = decided(join.getRight(), ofRight, type.generatesNullsOnLeft());
        int wider = left.getRowType().getFieldCount();
        ImmutableBitSet written = leftColumns.union(Trees.allColumns(join.getRight()).shift(wider));
        on.replaceAll(e -> RexUtil.shift(e, width, wider - width));
        List<RexNode> both = new ArrayList<>(Trees.columns(left));
        Trees.columns(right).forEach(column -> both.add(RexUtil.shift(column, wider)));
        on.addAll(Narrowed.pick(both, ImmutableBitSet.range(both.size()).except(written)));
        RexNode condition = RexUtil.composeConjunction(join.getCluster().getRexBuilder(), on);
        RelNode joined =
                join.copy(join.getTraitSet(), condition, left, right, type, join.isSemiJoinDone());
        return Trees.conform(
                joined, Narrowed.pick(Trees.columns(joined), written), join.getRowType());
    }

    /** The rows that meet the conditions; or, if the join keeps all, a further column for each. */
    private static RelNode decided(RelNode input, List<RexNode> conditions, boolean keepsAll) {
        if (!keepsAll || conditions.isEmpty()) {
            return Trees.filter(input, conditions);
        }
        List<RexNode> columns = new ArrayList<>(Trees.columns(input));
        List<String> names = new ArrayList<>(input.getRowType().getFieldNames());
        columns.addAll(conditions);
        conditions.forEach(condition -> names.add("holds"));
        return Trees.project(input, columns, names);
    }

    private static boolean isCorrelated(RexCall call) {
        return call instanceof RexSubQuery subquery
                && !RelOptUtil.getVariablesUsed(subquery.rel).isEmpty();
    }
}
