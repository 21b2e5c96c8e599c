package io.flinkmpc.sql.planner.subqueries;

import io.flinkmpc.sql.keys.FloatOrder;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.trees.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexFieldCollation;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexWindowBounds;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.calcite.shaded.com.google.common.collect.ImmutableList;

/**
 * Lifts the dependence on the outer row out of a LIMIT, which then numbers each partition's rows.
 */
final class Limits {
    private Limits() {}

    static boolean keepsOneRow(Sort sort) {
        return sort.fetch instanceof RexLiteral && RexLiteral.intValue(sort.fetch) <= 1;
    }

    /** Whether the result is empty only if the input is. */
    static boolean keepsSomeRow(Sort sort) {
        return sort.offset == null
                && (sort.fetch == null
                        || (sort.fetch instanceof RexLiteral
                                && RexLiteral.intValue(sort.fetch) > 0));
    }

    static Lifted lift(Sort sort, Partitioned input) {
        Lifted.Matches matches =
                keepsOneRow(sort) ? Lifted.Matches.AT_MOST_ONE : Lifted.Matches.ANY;
        if (input.links().isEmpty()) {
            return input.after(sort.copy(sort.getTraitSet(), List.of(input.rows())), 0, matches);
        }
        RexBuilder rex = sort.getCluster().getRexBuilder();
        RelNode numbered = Nodes.append(input.rows(), List.of(rowNumber(sort, input)), "position");
        List<RexNode> columns = Trees.columns(input.rows());
        RexNode position = rex.makeInputRef(numbered, columns.size());
        long skipped = sort.offset == null ? 0 : count(sort.offset);
        List<RexNode> range = new ArrayList<>();
        if (skipped > 0) {
            range.add(
                    rex.makeCall(SqlStdOperatorTable.GREATER_THAN, position, number(rex, skipped)));
        }
        if (sort.fetch != null) {
            RexNode last = number(rex, skipped + count(sort.fetch));
            range.add(rex.makeCall(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, position, last));
        }
        return input.after(
                Nodes.project(Trees.filter(numbered, range), columns, "value"),
                input.width(),
                matches);
    }

    private static long count(RexNode rows) {
        if (!(rows instanceof RexLiteral)) {
            throw new NotUnnestable(rows);
        }
        return RexLiteral.intValue(rows);
    }

    private static RexNode number(RexBuilder rex, long value) {
        return rex.makeBigintLiteral(BigDecimal.valueOf(value));
    }

    /** A running count, since Flink refuses ROW_NUMBER if it finds the order constant. */
    private static RexNode rowNumber(Sort sort, Partitioned input) {
        RexBuilder rex = sort.getCluster().getRexBuilder();
        List<RexFieldCollation> order = new ArrayList<>();
        for (RelFieldCollation field : sort.getCollation().getFieldCollations()) {
            boolean descending = field.getDirection().isDescending();
            // In Flink, NULL is the smallest value unless the query says otherwise.
            boolean nullsLast =
                    field.nullDirection == RelFieldCollation.NullDirection.UNSPECIFIED
                            ? descending
                            : field.nullDirection == RelFieldCollation.NullDirection.LAST;
            Set<SqlKind> flags = EnumSet.of(nullsLast ? SqlKind.NULLS_LAST : SqlKind.NULLS_FIRST);
            if (descending) {
                flags.add(SqlKind.DESCENDING);
            }
            RexNode key = rex.makeInputRef(input.rows(), field.getFieldIndex());
            if (SqlTypeUtil.isApproximateNumeric(key.getType())) {
                key = new KeyMeanings(sort.getCluster()).keyOf(key, new FloatOrder());
            }
            order.add(new RexFieldCollation(key, flags));
        }
        return rex.makeOver(
                rex.getTypeFactory().createSqlType(SqlTypeName.BIGINT),
                SqlStdOperatorTable.COUNT,
                List.of(),
                input.keys(),
                ImmutableList.copyOf(order),
                RexWindowBounds.UNBOUNDED_PRECEDING,
                RexWindowBounds.CURRENT_ROW,
                true,
                true,
                false,
                false,
                false);
    }
}
