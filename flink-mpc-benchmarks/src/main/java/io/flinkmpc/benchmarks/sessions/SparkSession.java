package io.flinkmpc.benchmarks.sessions;

import static org.apache.commons.lang3.reflect.ConstructorUtils.invokeConstructor;
import static org.apache.commons.lang3.reflect.MethodUtils.invokeMethod;
import static org.apache.commons.lang3.reflect.MethodUtils.invokeStaticMethod;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Spark SQL in local mode. It is called by reflection, so that the build need not fetch Spark. */
final class SparkSession implements Session {
    private static final String CATALYST = "org.apache.spark.sql.catalyst.";

    private final Object spark;

    SparkSession(Map<String, String> settings) throws ReflectiveOperationException {
        Object builder = call("org.apache.spark.sql.SparkSession", "builder");
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            invokeMethod(builder, "config", setting.getKey(), setting.getValue());
        }
        spark = invokeMethod(builder, "getOrCreate");
        invokeMethod(invokeMethod(spark, "sparkContext"), "setLogLevel", "WARN");
    }

    @Override
    public void register(StoredTable table) throws ReflectiveOperationException {
        String source =
                table.parquet()
                        ? "parquet OPTIONS (path '%s')".formatted(table.escapedFolder())
                        : "csv OPTIONS (path '%s', sep '%s', nullValue '%s')"
                                .formatted(
                                        table.escapedFolder(),
                                        StoredTable.DELIMITER,
                                        StoredTable.NULL);
        invokeMethod(
                spark,
                "sql",
                "CREATE TABLE %s (%s) USING %s".formatted(table.name(), table.schema(), source));
        Map<String, Object> columns = new HashMap<>();
        for (StoredTable.Column column : table.columns()) {
            columns.put(column.name(), statistics(table, column));
        }
        Object statistics =
                invokeConstructor(
                        Class.forName(CATALYST + "catalog.CatalogStatistics"),
                        bigInt(table.bytes()),
                        some(bigInt(table.rows())),
                        scalaMap(columns));
        invokeMethod(
                invokeMethod(invokeMethod(spark, "sessionState"), "catalog"),
                "alterTableStats",
                call(CATALYST + "TableIdentifier", "apply", table.name()),
                some(statistics));
    }

    @Override
    public void drop(StoredTable table) throws ReflectiveOperationException {
        invokeMethod(spark, "sql", "DROP TABLE " + table.name());
    }

    @Override
    public List<Object[]> query(String sql) throws ReflectiveOperationException {
        List<Object[]> rows = new ArrayList<>();
        Class<?> rowType = Class.forName("org.apache.spark.sql.Row");
        Method length = rowType.getMethod("length");
        Method get = rowType.getMethod("get", int.class);
        for (Object row : (Object[]) invokeMethod(invokeMethod(spark, "sql", sql), "collect")) {
            Object[] values = new Object[(Integer) length.invoke(row)];
            for (int column = 0; column < values.length; column++) {
                values[column] = get.invoke(row, column);
            }
            rows.add(values);
        }
        return rows;
    }

    /** What ANALYZE TABLE ... FOR ALL COLUMNS would have stored of a column. */
    private static Object statistics(StoredTable table, StoredTable.Column column)
            throws ReflectiveOperationException {
        Map<String, Object> properties = new HashMap<>();
        String prefix = column.name() + ".";
        boolean text = column.type().equals("STRING");
        properties.put(prefix + "version", "2");
        properties.put(prefix + "distinctCount", Long.toString(column.distinct()));
        properties.put(prefix + "nullCount", Long.toString(column.nulls()));
        properties.put(prefix + "avgLen", Long.toString(text ? column.meanLength() : Long.BYTES));
        properties.put(prefix + "maxLen", Long.toString(text ? column.maxLength() : Long.BYTES));
        if (!text) {
            properties.put(prefix + "min", column.min());
            properties.put(prefix + "max", column.max());
        }
        return invokeMethod(
                call(
                        CATALYST + "catalog.CatalogColumnStat",
                        "fromMap",
                        table.name(),
                        column.name(),
                        scalaMap(properties)),
                "get");
    }

    private static Object scalaMap(Map<String, Object> map) throws ReflectiveOperationException {
        return call(
                "scala.collection.immutable.Map",
                "from",
                call("scala.jdk.javaapi.CollectionConverters", "asScala", map));
    }

    private static Object bigInt(long value) throws ReflectiveOperationException {
        return call("scala.math.BigInt", "apply", Long.toString(value));
    }

    private static Object some(Object value) throws ReflectiveOperationException {
        return call("scala.Option", "apply", value);
    }

    private static Object call(String type, String method, Object... arguments)
            throws ReflectiveOperationException {
        return invokeStaticMethod(Class.forName(type), method, arguments);
    }
}
