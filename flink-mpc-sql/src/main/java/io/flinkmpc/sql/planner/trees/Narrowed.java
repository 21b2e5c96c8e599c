package io.flinkmpc.sql.planner.trees;

import java.util.List;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * The replacement of a node, which may lack columns that nothing reads.
 *
 * @param node the replacement
 * @param kept the columns of the original that it has, in their order
 */
@Internal
public record Narrowed(RelNode node, ImmutableBitSet kept) {

    public static Narrowed whole(RelNode node) {
        return new Narrowed(node, Trees.allColumns(node));
    }

    /** Where a column of the original is now. */
    public int position(int column) {
        return kept.indexOf(column);
    }

    public ImmutableBitSet positions(ImmutableBitSet columns) {
        return ImmutableBitSet.of(columns.asList().stream().map(this::position).toList());
    }

    public RelCollation remap(RelCollation order) {
        return RelCollations.of(
                order.getFieldCollations().stream()
                        .map(field -> field.withFieldIndex(position(field.getFieldIndex())))
                        .toList());
    }

    public RexNode remap(RexNode expression) {
        return remap(expression, kept);
    }

    public static RexNode remap(RexNode expression, ImmutableBitSet kept) {
        return Expressions.substitute(
                expression, old -> new RexInputRef(kept.indexOf(old.getIndex()), old.getType()));
    }

    /** The row type of some columns of a node. */
    public static RelDataType typeOf(RelNode node, ImmutableBitSet columns) {
        return node.getCluster()
                .getTypeFactory()
                .createStructType(pick(node.getRowType().getFieldList(), columns));
    }

    public static <T> List<T> pick(List<T> all, ImmutableBitSet positions) {
        return positions.asList().stream().map(all::get).toList();
    }
}
