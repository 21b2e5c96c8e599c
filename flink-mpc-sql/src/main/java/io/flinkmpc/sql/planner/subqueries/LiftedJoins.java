package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;

/** Lifts the dependence on the outer row out of a join. */
final class LiftedJoins {
    private final Domain domain;
    private final OuterRow row;

    LiftedJoins(Domain domain) {
        this.domain = domain;
        this.row = domain.row();
    }

    /** Takes any but a full join. */
    Lifted lift(Join join, Lifted left, Lifted right) {
        List<RexNode> on = RelOptUtil.conjunctions(join.getCondition());
        return switch (join.getJoinType()) {
            case INNER -> inner(left, right, on);
            case RIGHT -> right(join, left, right, on);
            default -> keepingLeft(join.getJoinType(), left, right, on);
        };
    }

    private Lifted inner(Lifted left, Lifted right, List<RexNode> written) {
        Map<Boolean, List<RexNode>> reads =
                conditions(left, right, written).stream()
                        .collect(Collectors.partitioningBy(row::isReadBy));
        RelNode rows =
                Nodes.join(
                        JoinRelType.INNER,
                        left.rows(),
                        right.rows(),
                        reads.getOrDefault(false, List.of()));
        return new Lifted(rows, left.conditions(), outputs(left, right), matches(left, right))
                .where(row, reads.getOrDefault(true, List.of()));
    }

    /**
     * A left, semi or anti join. What the right side reads of the outer row, it then reads of the
     * left side.
     */
    private Lifted keepingLeft(
            JoinRelType type, Lifted input, Lifted right, List<RexNode> written) {
        Lifted left = input;
        List<RexNode> on = conditions(left, right, written);
        if (row.isReadBy(on)) {
            Domain.Bound bound = domain.bind(left, on);
            left = bound.lifted(left.matches());
            on = domain.parameters().localised(conditions(left, right, written), bound.links());
        }
        if (!type.projectsRight()) {
            RelNode rows = Nodes.join(type, left.rows(), right.rows(), on);
            return new Lifted(rows, left.conditions(), left.outputs(), left.matches());
        }
        Lifted nullExtended = right.nullExtended();
        RelNode rows = Nodes.join(type, left.rows(), nullExtended.rows(), on);
        List<RexNode> outputs = Nodes.over(outputs(left, nullExtended), Trees.columns(rows));
        return new Lifted(rows, left.conditions(), outputs, matches(left, right));
    }

    private Lifted right(Join join, Lifted left, Lifted right, List<RexNode> on) {
        int leftWidth = left.outputs().size();
        int rightWidth = right.outputs().size();
        Lifted joined = keepingLeft(JoinRelType.LEFT, right, left, swapped(join, on));
        return joined.withOutputs(
                Nodes.concat(
                        joined.outputs().subList(rightWidth, rightWidth + leftWidth),
                        joined.outputs().subList(0, rightWidth)));
    }

    /** A full join, as a left join and the right rows that it leaves out. */
    static RelNode asUnion(Join full) {
        RelNode left = full.getLeft();
        RelNode right = full.getRight();
        List<RexNode> on = RelOptUtil.conjunctions(full.getCondition());
        return Nodes.fullJoin(
                Nodes.join(JoinRelType.LEFT, left, right, on),
                Nodes.join(JoinRelType.ANTI, right, left, swapped(full, on)),
                full.getRowType());
    }

    /** Conditions of a join, for one whose inputs have changed places. */
    private static List<RexNode> swapped(Join join, List<RexNode> on) {
        int width = join.getRight().getRowType().getFieldCount();
        return Nodes.over(
                on,
                Nodes.concat(
                        Nodes.shifted(Trees.columns(join.getLeft()), width),
                        Trees.columns(join.getRight())));
    }

    /** The join's own conditions and those of its right side, over both sides' rows. */
    private static List<RexNode> conditions(Lifted left, Lifted right, List<RexNode> written) {
        return Nodes.concat(
                Nodes.over(written, outputs(left, right)),
                Nodes.shifted(right.conditions(), left.width()));
    }

    private static List<RexNode> outputs(Lifted left, Lifted right) {
        return Nodes.concat(left.outputs(), Nodes.shifted(right.outputs(), left.width()));
    }

    private static Lifted.Matches matches(Lifted left, Lifted right) {
        return left.matches() == right.matches() ? left.matches() : Lifted.Matches.ANY;
    }
}
