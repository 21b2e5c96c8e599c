package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.levels.Leaf;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;

/**
 * The columns of a leaf that some expressions read, as Flink would give them to a join of its own:
 * in their order, under their names, and of a nested row only the fields that are used.
 */
final class LeafColumns {
    /** By the first column that a value reads. Constants come last. */
    static final Comparator<RexNode> ORDER =
            Comparator.comparing(
                    value -> RelOptUtil.InputFinder.bits(value).nextSetBit(0),
                    Integer::compareUnsigned);

    private final Leaf leaf;
    private final List<RexNode> read;

    /** Takes expressions over the leaf's own row, which may also read the numbers of its copies. */
    LeafColumns(Leaf leaf, List<RexNode> expressions) {
        this.leaf = leaf;
        Set<RexNode> found = new LinkedHashSet<>();
        UnaryOperator<RexNode> note =
                column -> {
                    found.add(column);
                    return column;
                };
        expressions.forEach(e -> withColumns(e, note));
        found.removeIf(this::numbersCopies);
        if (found.isEmpty()) {
            found.add(leaf.node().getCluster().getRexBuilder().makeLiteral(true));
        }
        this.read = found.stream().sorted(ORDER).toList();
    }

    boolean areExactly(List<RexNode> values) {
        return read.equals(values);
    }

    /** Takes the leaf's rows. */
    RelNode of(RelNode rows) {
        List<String> names =
                read.stream()
                        .map(
                                e ->
                                        e instanceof RexInputRef at
                                                ? leaf.names().get(at.getIndex())
                                                : "field")
                        .toList();
        return Trees.project(rows, read, names);
    }

    /** One of the expressions, over these columns. */
    RexNode remap(RexNode expression) {
        return withColumns(
                expression,
                column ->
                        new RexInputRef(
                                numbersCopies(column)
                                        ? ((RexInputRef) column).getIndex()
                                                - leaf.width()
                                                + read.size()
                                        : read.indexOf(column),
                                column.getType()));
    }

    private boolean numbersCopies(RexNode value) {
        return value instanceof RexInputRef column && column.getIndex() > leaf.width();
    }

    private static RexNode withColumns(RexNode expression, UnaryOperator<RexNode> change) {
        return expression.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitInputRef(RexInputRef column) {
                        return change.apply(column);
                    }

                    @Override
                    public RexNode visitFieldAccess(RexFieldAccess field) {
                        return RexUtil.isReferenceOrAccess(field, false)
                                ? change.apply(field)
                                : super.visitFieldAccess(field);
                    }
                });
    }
}
