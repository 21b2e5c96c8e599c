package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.levels.Flattener;
import io.flinkmpc.sql.planner.levels.Leaf;
import io.flinkmpc.sql.planner.levels.Level;
import io.flinkmpc.sql.planner.levels.WideRow;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Printer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * A largest piece of a tree made of joins, filters and projections, flattened. All its expressions
 * are over one {@linkplain WideRow wide row}. A column is NULL where a join has null-extended its
 * leaf.
 */
@Internal
public final class JoinBlock {
    private final Flattener flat;
    private final WideRow row;
    private final ImmutableBitSet nullExtended;
    private final List<RexNode> outputs = new ArrayList<>();

    /**
     * Flattens the block whose top is {@code root}.
     *
     * @param declined the joins that are left to Flink, with reasons; more may be added
     */
    public JoinBlock(RelNode root, Map<RelNode, String> declined) {
        this.flat = Flattener.of(root, declined);
        this.row = flat.row();
        this.nullExtended = top().nullExtended();
        for (RelDataTypeField field : root.getRowType().getFieldList()) {
            outputs.add(typed(flat.top().columns().get(field.getIndex()), field.getType()));
        }
    }

    /** A column that an outer join made nullable stays so, though the join has become inner. */
    private RexNode typed(RexNode column, RelDataType written) {
        if (!written.isNullable() || column.getType().isNullable()) {
            return column;
        }
        RexNode loose = Nulls.nullExtended(rex(), column);
        return Expressions.cast(rex(), loose, Expressions.nullable(rex(), loose.getType()));
    }

    public RexBuilder rex() {
        return row.rex();
    }

    public List<Leaf> leaves() {
        return row.leaves();
    }

    public List<Join> joins() {
        return flat.joins();
    }

    /** The columns of the root. */
    public List<RexNode> outputs() {
        return outputs;
    }

    /** The leaves that an expression reads. */
    public ImmutableBitSet leavesOf(RexNode expression) {
        return row.leavesOf(expression);
    }

    /** Whether a value of the joined rows can be computed before the join, on one leaf. */
    public boolean isOnOneLeaf(RexNode expression) {
        return leavesOf(expression).isEmpty() || row.isBelow(expression, nullExtended);
    }

    /**
     * The leaf of an expression on one leaf. Constants belong to the first that is never
     * null-extended. Where all may be, they belong to a leaf after the last, which has one row.
     */
    public int leafOf(RexNode expression) {
        int leaf = row.leafOf(expression);
        if (leaf >= 0) {
            return leaf;
        }
        return top().leaves().isEmpty() ? leaves().size() : top().leaves().get(0);
    }

    /** An expression on one leaf, over that leaf's own row. */
    public RexNode local(RexNode expression) {
        return row.local(expression);
    }

    /** Whether an outer join may fill the columns of a leaf with NULLs. */
    public boolean isNullExtended(int leaf) {
        return nullExtended.get(leaf);
    }

    /** A value of a leaf that is TRUE, or NULL where the leaf is null-extended. */
    public RexNode presence(int leaf) {
        return row.presence(leaf);
    }

    /** A value that reads one leaf, or NULL where that leaf is null-extended. */
    public RexNode whenPresent(RexNode value) {
        return row.whenPresent(value);
    }

    /** The constant that a value is where the leaves that it reads are null-extended. */
    public RexNode whenAbsent(RexNode value) {
        return row.whenAbsent(value, leavesOf(value));
    }

    /** Writes its expressions with the names of the query. */
    public Printer printer() {
        return new Printer(rex(), row.columnNames());
    }

    Optional<String> obstacle() {
        return flat.obstacle();
    }

    WideRow row() {
        return row;
    }

    Level top() {
        return flat.top().level();
    }
}
