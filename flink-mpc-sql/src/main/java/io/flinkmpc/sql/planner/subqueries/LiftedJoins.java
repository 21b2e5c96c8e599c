package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;

/** Lifts the dependence on the outer row out of a join. */
final class LiftedJoins {
    private final Domain domain;
    private final OuterRow row;

    LiftedJoins(Domain domain) {
        this.domain = domain;
        this.row = domain.row();
    }

    Lifted lift(Join join, Lifted left, Lifted right) {
        List<RexNode> on = RelOptUtil.conjunctions(join.getCondition());
        return switch (join.getJoinType()) {
            case INNER -> inner(left, right, on);
            case RIGHT -> right(join, left, right, on);
            case FULL -> full(join, left, right, on);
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
        Lifted padded = right.nullExtended();
        RelNode rows = Nodes.join(type, left.rows(), padded.rows(), on);
        List<RexNode> outputs = Nodes.over(outputs(left, padded), Trees.columns(rows));
        return new Lifted(rows, left.conditions(), outputs, matches(left, right));
    }

    private Lifted right(Join join, Lifted left, Lifted right, List<RexNode> on) {
        int leftWidth = left.outputs().size();
        int rightWidth = right.outputs().size();
        List<RexNode> swapped =
                Nodes.concat(
                        Nodes.shifted(Trees.columns(join.getLeft()), rightWidth),
                        Trees.columns(join.getRight()));
        Lifted joined = keepingLeft(JoinRelType.LEFT, right, left, Nodes.over(on, swapped));
        return joined.withOutputs(
                Nodes.concat(
                        joined.outputs().subList(rightWidth, rightWidth + leftWidth),
                        joined.outputs().subList(0, rightWidth)));
    }

    /** Both sides get all parameters, and only rows that agree in them match. */
    private Lifted full(Join join, Lifted left, Lifted right, List<RexNode> written) {
        RexBuilder rex = row.rex();
        List<Partitioned> sides = Partitioned.alike(domain, join, List.of(left, right), written);
        Partitioned first = sides.get(0);
        Partitioned second = sides.get(1);
        int offset = first.rows().getRowType().getFieldCount();
        List<RexNode> columns =
                Nodes.concat(
                        Trees.columns(join.getLeft()),
                        Nodes.shifted(Trees.columns(join.getRight()), offset));
        List<Link> links = Partitioned.commonLinks(sides);
        List<Link> ofLeft = new ArrayList<>();
        List<RexNode> on = new ArrayList<>();
        for (int index = 0; index < links.size(); index++) {
            RexNode key = first.keys().get(index);
            RexNode other = RexUtil.shift(second.keys().get(index), offset);
            ofLeft.add(links.get(index).withInner(key));
            on.add(new Link(other, key, links.get(index).nullSafe()).condition(rex));
        }
        on.addAll(domain.parameters().localised(Nodes.over(written, columns), ofLeft));
        RelNode rows = Nodes.join(JoinRelType.FULL, first.rows(), second.rows(), on);
        List<RexNode> padded = Trees.columns(rows);
        List<Link> ofEither = new ArrayList<>();
        for (int index = 0; index < links.size(); index++) {
            RexNode key = padded.get(first.width() + index);
            RexNode present = rex.makeCall(SqlStdOperatorTable.IS_NOT_NULL, key);
            RexNode other = padded.get(offset + second.width() + index);
            ofEither.add(links.get(index).withInner(Expressions.choose(rex, present, key, other)));
        }
        return new Domain.Bound(rows, Nodes.over(columns, padded), ofEither)
                .lifted(Lifted.Matches.ANY);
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
