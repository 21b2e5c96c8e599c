package io.flinkmpc.sql.planner.levels;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * A table or subquery of a block. After its own columns come some that the block makes up: one that
 * is TRUE in each of its rows, and one for each way in which its rows are copied.
 *
 * @param offset its first column in the block's wide row
 * @param distinct whether only the distinct combinations of the values that are read matter
 * @param names of all its columns
 * @param copies for each of the ways, how many copies a row has; the column holds their numbers
 * @param filters the conditions, over the wide row, that stand between it and its join in the tree
 */
@Internal
public record Leaf(
        RelNode node,
        int offset,
        boolean distinct,
        List<String> names,
        List<Integer> copies,
        List<RexNode> filters) {
    /** The most copies of a row. Each way makes two at least. */
    static final int MOST_COPIES = 64;

    private static final int MOST_WAYS = Integer.numberOfTrailingZeros(MOST_COPIES);

    /** A leaf without copies, whose columns have the node's names. */
    public static Leaf of(RelNode node, int offset, boolean distinct) {
        List<String> names = new ArrayList<>(node.getRowType().getFieldNames());
        names.add("matched");
        names.addAll(Collections.nCopies(MOST_WAYS, "copy"));
        return new Leaf(node, offset, distinct, names, new ArrayList<>(), new ArrayList<>());
    }

    /** The same leaf with other columns, for copying its rows. */
    public Leaf over(RelNode other) {
        return new Leaf(other, offset, distinct, names, copies, filters);
    }

    /** The number of the node's own columns. */
    public int width() {
        return node.getRowType().getFieldCount();
    }

    /** How many copies of each row enter the join. */
    public int copiesOfARow() {
        return copies.stream().reduce(1, (left, right) -> left * right);
    }

    /** All its columns in the wide row. */
    ImmutableBitSet columns() {
        return ImmutableBitSet.range(offset, offset + names.size());
    }
}
