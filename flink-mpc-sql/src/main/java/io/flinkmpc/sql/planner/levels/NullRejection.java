package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * What the predicates above a node do with its rows of NULLs. An outer join need not null-extend a
 * side if they would drop the null-extended rows.
 */
@FunctionalInterface
interface NullRejection {
    NullRejection NONE = columns -> false;

    /** Whether a row of the node is sure to be dropped if all these columns are NULL. */
    boolean drops(ImmutableBitSet columns);

    /** Below a filter. */
    default NullRejection and(RexNode condition) {
        return columns -> drops(columns) || Nulls.rejects(condition, columns);
    }

    /** Below a projection. */
    default NullRejection below(List<RexNode> values) {
        return columns ->
                drops(
                        ImmutableBitSet.of(
                                IntStream.range(0, values.size())
                                        .filter(index -> Nulls.isNull(values.get(index), columns))
                                        .toArray()));
    }

    /** The type that a join can have under these predicates. */
    default JoinRelType typeOf(Join join) {
        JoinRelType type = join.getJoinType();
        ImmutableBitSet left = Trees.allColumns(join.getLeft());
        if (type.generatesNullsOnLeft() && drops(left)) {
            type = type.cancelNullsOnLeft();
        }
        return type.generatesNullsOnRight() && drops(Trees.allColumns(join).except(left))
                ? type.cancelNullsOnRight()
                : type;
    }

    /** For the left input of a join. */
    default NullRejection leftOf(Join join) {
        JoinRelType type = typeOf(join);
        return type == JoinRelType.ANTI || type.generatesNullsOnRight()
                ? this
                : and(join.getCondition());
    }

    /** For the right input of a join. */
    default NullRejection rightOf(Join join) {
        JoinRelType type = typeOf(join);
        NullRejection above = type.projectsRight() ? this : NONE;
        NullRejection all = type.generatesNullsOnLeft() ? above : above.and(join.getCondition());
        int width = join.getLeft().getRowType().getFieldCount();
        return columns -> all.drops(columns.shift(width));
    }
}
