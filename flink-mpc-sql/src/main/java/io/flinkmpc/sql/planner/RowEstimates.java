package io.flinkmpc.sql.planner;

import io.flinkmpc.binding.RuleShape;
import java.util.OptionalDouble;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.TableScan;
import org.apache.flink.table.api.config.OptimizerConfigOptions;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;
import org.apache.flink.table.planner.utils.ShortcutUtils;

/** Guesses at the rows of an input from its table's statistics, without Flink's optimiser. */
final class RowEstimates {
    private RowEstimates() {}

    /** Empty unless the input only filters and projects a table whose size is known. */
    static OptionalDouble of(RelNode input) {
        Calc calc = Calc.of(input);
        if (!(calc.input() instanceof TableScan scan
                && scan.getTable() instanceof TableSourceTable table)) {
            return OptionalDouble.empty();
        }
        TableStats statistics = table.getStatistic().getTableStats();
        if ((statistics == null || statistics.getRowCount() < 0)
                && !isPartitioned(table)
                && table.tableSource() instanceof SupportsStatisticReport source
                && ShortcutUtils.unwrapTableConfig(scan)
                        .get(
                                OptimizerConfigOptions
                                        .TABLE_OPTIMIZER_SOURCE_REPORT_STATISTICS_ENABLED)) {
            statistics = source.reportStatistics();
        }
        return statistics == null || statistics.getRowCount() < 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(
                        (double) statistics.getRowCount()
                                * (calc.conditions().isEmpty() ? 1 : RuleShape.FILTERED));
    }

    /** Its source would look at every partition, however few the query reads. */
    private static boolean isPartitioned(TableSourceTable table) {
        return table.contextResolvedTable().getResolvedTable() instanceof CatalogTable definition
                && definition.isPartitioned();
    }
}
