package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.Optional;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.hep.HepRelVertex;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;

/**
 * Puts into a join's condition the columns that have one value below an anti join, where Calcite
 * loses sight of them. Flink learns such a value while its filter is still above the anti join, and
 * derives filters for other tables from it. Our subqueries have their filters below from the start.
 */
final class AntiJoinConstants {
    static final RelOptRule RULE =
            new Matching("AntiJoinConstants", Join.class, RelNode.class, AntiJoinConstants::apply);

    private AntiJoinConstants() {}

    private static void apply(RelOptRuleCall call) {
        Join join = call.rel(0);
        int width = join.getLeft().getRowType().getFieldCount();
        RexBuilder rex = join.getCluster().getRexBuilder();
        RexNode condition =
                Expressions.substitute(
                        join.getCondition(),
                        column -> {
                            int at = column.getIndex();
                            Optional<RexNode> value =
                                    at < width
                                            ? valueOf(join.getLeft(), at, false)
                                            : valueOf(join.getRight(), at - width, false);
                            return value.map(
                                            known -> Expressions.cast(rex, known, column.getType()))
                                    .orElse(column);
                        });
        if (!condition.equals(join.getCondition())) {
            call.transformTo(
                    join.copy(
                            join.getTraitSet(),
                            condition,
                            join.getLeft(),
                            join.getRight(),
                            join.getJoinType(),
                            join.isSemiJoinDone()));
        }
    }

    /** The literal that a projection gives a column, if an anti join lies on the way to it. */
    private static Optional<RexNode> valueOf(RelNode vertex, int column, boolean hidden) {
        RelNode node = ((HepRelVertex) vertex).getCurrentRel();
        if (node instanceof Project project) {
            RexNode value = project.getProjects().get(column);
            return value instanceof RexInputRef below
                    ? valueOf(project.getInput(), below.getIndex(), hidden)
                    : Optional.of(value).filter(e -> hidden && RexUtil.isLiteral(e, true));
        } else if (node instanceof Aggregate groups
                && Aggregate.isSimple(groups)
                && column < groups.getGroupCount()) {
            return valueOf(groups.getInput(), groups.getGroupSet().nth(column), hidden);
        } else if (node instanceof Join join && join.getJoinType() == JoinRelType.ANTI) {
            return valueOf(join.getLeft(), column, true);
        }
        return Optional.empty();
    }
}
