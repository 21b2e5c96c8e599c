package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsPartitionPushDown;
import org.apache.flink.table.planner.calcite.FlinkContext;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;
import org.apache.flink.table.planner.plan.utils.PartitionPruner;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.types.logical.LogicalType;

/**
 * Leaves out the partitions of a table in which none of its readers can find a row. The readers
 * keep their conditions, so a partition too many does no harm.
 */
final class PartitionPruning {
    private PartitionPruning() {}

    /** The table's source, or a copy of it with fewer partitions. */
    static DynamicTableSource sourceFor(TableSourceTable table, List<Calc> readers) {
        DynamicTableSource whole = table.tableSource();
        if (readers.isEmpty() || !(whole instanceof SupportsPartitionPushDown partitioned)) {
            return whole;
        }
        List<Map<String, String>> all = partitioned.listPartitions().orElse(List.of());
        if (all.isEmpty() || all.get(0).isEmpty()) {
            return whole;
        }
        List<String> keys = List.copyOf(all.get(0).keySet());
        Set<Map<String, String>> wanted = new LinkedHashSet<>();
        readers.forEach(calc -> wanted.addAll(admitted(calc, keys, all)));
        if (wanted.size() == all.size()) {
            return whole;
        }
        DynamicTableSource narrowed = whole.copy();
        ((SupportsPartitionPushDown) narrowed).applyPartitions(List.copyOf(wanted));
        return narrowed;
    }

    private static List<Map<String, String>> admitted(
            Calc calc, List<String> keys, List<Map<String, String>> all) {
        RelDataType row = calc.input().getRowType();
        List<Integer> columns = keys.stream().map(row.getFieldNames()::indexOf).toList();
        RexBuilder rex = calc.input().getCluster().getRexBuilder();
        List<RexNode> conditions =
                calc.conditions().stream()
                        .map(condition -> RexUtil.pullFactors(rex, condition))
                        .flatMap(condition -> RelOptUtil.conjunctions(condition).stream())
                        .filter(
                                condition ->
                                        ImmutableBitSet.of(columns)
                                                .contains(
                                                        Expressions.columnsOf(List.of(condition))))
                        .map(
                                condition ->
                                        Expressions.substitute(
                                                condition,
                                                column ->
                                                        new RexInputRef(
                                                                columns.indexOf(column.getIndex()),
                                                                column.getType())))
                        .toList();
        if (conditions.isEmpty()) {
            return all;
        }
        FlinkContext flink = ShortcutUtils.unwrapContext(calc.input());
        try {
            return PartitionPruner.prunePartitions(
                    flink.getTableConfig(),
                    flink.getClassLoader(),
                    keys.toArray(String[]::new),
                    columns.stream()
                            .map(
                                    column ->
                                            FlinkTypeFactory.toLogicalType(
                                                    row.getFieldList().get(column).getType()))
                            .toArray(LogicalType[]::new),
                    all,
                    RexUtil.composeConjunction(rex, conditions));
        } catch (RuntimeException e) {
            // A condition may need the optimiser's rewrites, or fail for a partition that has no
            // rows.
            return all;
        }
    }
}
