package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The 22 queries and answers that ship with io.trino.tpch, at scale 0.01. */
class TpchTest extends ClusterTest {
    private static final Set<Integer> STRICT = Set.of(3, 5, 7, 8, 9, 10, 12, 14, 19);

    private static StreamTableEnvironment tables;

    @BeforeAll
    static void generate(@TempDir Path folder) throws IOException {
        tables = newTables();
        for (TpchTable<?> table : TpchTable.getTables()) {
            Path file = folder.resolve(table.getTableName());
            try (BufferedWriter lines = Files.newBufferedWriter(file)) {
                for (TpchEntity row : table.createGenerator(0.01, 1, 1)) {
                    String line = row.toLine();
                    lines.write('"' + line.substring(0, line.length() - 1).replace("|", "\",\""));
                    lines.write("\"\n");
                }
            }
            String columns =
                    table.getColumns().stream()
                            .map(column -> column.getColumnName() + " " + typeOf(column))
                            .collect(Collectors.joining(", "));
            createCsvTable(tables, table.getTableName(), columns, file);
        }
    }

    private static String typeOf(TpchColumn<?> column) {
        return switch (column.getType().getBase()) {
            case IDENTIFIER -> "BIGINT";
            case INTEGER -> "INT";
            case DATE -> "DATE";
            case DOUBLE -> "DECIMAL(12, 2)";
            case VARCHAR -> "STRING";
        };
    }

    static IntStream queries() {
        return IntStream.rangeClosed(1, 22);
    }

    @ParameterizedTest(name = "Q{0}")
    @MethodSource("queries")
    void givesThePublishedAnswer(int number) throws IOException {
        String sql = inFlinkSql(resource(number, "sql"));
        List<String> answer = resource(number, "result").lines().skip(1).toList();

        MpcSqlResult query = MpcSql.on(tables).strict(STRICT.contains(number)).plan(sql);
        List<Row> rows = rowsOf(query.table());

        assertThat(query.table().getResolvedSchema())
                .isEqualTo(tables.sqlQuery(sql).getResolvedSchema());
        assertThat(rows).as(query.explain()).hasSameSizeAs(answer);
        for (int index = 0; index < rows.size(); index++) {
            String[] expected = answer.get(index).split("\\|");
            Row row = rows.get(index);
            assertThat(
                            IntStream.range(0, row.getArity())
                                    .mapToObj(i -> printedLike(expected[i], row.getField(i))))
                    .containsExactly(expected);
        }
    }

    private static String printedLike(String expected, Object value) {
        return value instanceof Number
                ? new BigDecimal(value.toString())
                        .setScale(new BigDecimal(expected).scale(), RoundingMode.HALF_UP)
                        .toPlainString()
                : String.valueOf(value);
    }

    /**
     * Mends what plain Flink SQL refuses too: a reserved word, a view and typed literals. Q14's
     * answer has 13 places and Flink divides DECIMALs to 6, so its percentage is a DOUBLE.
     */
    private static String inFlinkSql(String sql) {
        return sql.replaceAll("\\bvalue\\b", "`value`")
                .replaceAll("decimal '([.0-9]+)'", "$1")
                .replace("100.00 *", "100E0 *")
                .replaceAll("date\\(('[-0-9]+')\\)", "DATE $1")
                .replaceAll("(?s)CREATE OR REPLACE VIEW revenue AS(.*?);", "WITH revenue AS ($1)");
    }

    private static String resource(int number, String ending) throws IOException {
        String name = "/io/trino/tpch/queries/q" + number + "." + ending;
        try (InputStream file = TpchTable.class.getResourceAsStream(name)) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
