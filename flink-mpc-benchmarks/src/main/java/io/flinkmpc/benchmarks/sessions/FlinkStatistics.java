package io.flinkmpc.benchmarks.sessions;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.catalog.Catalog;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.stats.CatalogColumnStatistics;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataBase;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataDate;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataDouble;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataLong;
import org.apache.flink.table.catalog.stats.CatalogColumnStatisticsDataString;
import org.apache.flink.table.catalog.stats.CatalogTableStatistics;
import org.apache.flink.table.catalog.stats.Date;

/** Puts into Flink's catalog what ANALYZE TABLE ... FOR ALL COLUMNS would have stored. */
final class FlinkStatistics {
    private FlinkStatistics() {}

    static void store(StoredTable table, TableEnvironment environment) throws Exception {
        Catalog catalog = environment.getCatalog(environment.getCurrentCatalog()).orElseThrow();
        ObjectPath path = new ObjectPath(environment.getCurrentDatabase(), table.name());
        catalog.alterTableStatistics(
                path, new CatalogTableStatistics(table.rows(), -1, table.bytes(), -1), false);
        Map<String, CatalogColumnStatisticsDataBase> columns = new HashMap<>();
        table.columns().stream()
                .filter(column -> column.distinct() > 0)
                .forEach(column -> columns.put(column.name(), of(column)));
        catalog.alterTableColumnStatistics(path, new CatalogColumnStatistics(columns), false);
    }

    private static CatalogColumnStatisticsDataBase of(StoredTable.Column column) {
        long distinct = column.distinct();
        long nulls = column.nulls();
        return switch (column.type()) {
            case "BIGINT" ->
                    new CatalogColumnStatisticsDataLong(
                            Long.valueOf(column.min()),
                            Long.valueOf(column.max()),
                            distinct,
                            nulls);
            case "DATE" ->
                    new CatalogColumnStatisticsDataDate(
                            date(column.min()), date(column.max()), distinct, nulls);
            case "STRING" ->
                    new CatalogColumnStatisticsDataString(
                            column.maxLength(), (double) column.meanLength(), distinct, nulls);
            default ->
                    new CatalogColumnStatisticsDataDouble(
                            Double.valueOf(column.min()),
                            Double.valueOf(column.max()),
                            distinct,
                            nulls);
        };
    }

    private static Date date(String text) {
        return new Date(LocalDate.parse(text).toEpochDay());
    }
}
