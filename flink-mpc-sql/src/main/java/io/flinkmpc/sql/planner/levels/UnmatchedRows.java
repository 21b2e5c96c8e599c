package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.trees.Nulls;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;

/** Turns {@code LEFT JOIN r ... WHERE r.x IS NULL} into an anti join, if a match has an x. */
final class UnmatchedRows {
    private UnmatchedRows() {}

    /** Changes the level of a piece. The columns of such a right side become NULL. */
    static Piece apply(WideRow row, Piece piece) {
        Level level = piece.level();
        List<RexNode> columns = new ArrayList<>(piece.columns());
        for (int index = 0; index < level.groups().size(); index++) {
            Level group = level.groups().get(index);
            if (group.role() == JoinRelType.LEFT
                    && hasNullLiterals(row, group)
                    && level.conditions().removeIf(e -> meansNoMatch(row, group, e))) {
                level.groups().set(index, group.as(JoinRelType.ANTI));
                UnaryOperator<RexNode> absent = e -> row.whenAbsent(e, group.allLeaves());
                columns.replaceAll(absent);
                level.conditions().replaceAll(absent);
                level.groups().stream()
                        .skip(index + 1L)
                        .forEach(later -> later.on().replaceAll(absent));
            }
        }
        return new Piece(level, columns);
    }

    private static boolean meansNoMatch(WideRow row, Level group, RexNode condition) {
        if (!(Nulls.tested(condition).orElse(condition) instanceof RexInputRef column)
                || !condition.isA(SqlKind.IS_NULL)
                || !group.holds(row, column)) {
            return false;
        }
        ImmutableBitSet columns = ImmutableBitSet.of(column.getIndex());
        return !row.local(column).getType().isNullable()
                || Stream.concat(group.on().stream(), group.conditions().stream())
                        .anyMatch(e -> Nulls.rejects(e, columns));
    }

    /** Calcite has no NULL of a row type. */
    private static boolean hasNullLiterals(WideRow row, Level group) {
        return group.allLeaves().asList().stream()
                .flatMap(leaf -> row.leaves().get(leaf).node().getRowType().getFieldList().stream())
                .noneMatch(field -> field.getType().isStruct());
    }
}
