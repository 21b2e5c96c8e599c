package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.tpch.Tpch;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The 22 queries and answers that ship with io.trino.tpch, at scale 0.01. */
class TpchTest extends ClusterTest {
    private static StreamTableEnvironment tables;

    @BeforeAll
    static void generate(@TempDir Path folder) throws IOException {
        tables = newTables();
        Tpch.generate(folder).forEach(tables::executeSql);
    }

    static IntStream queries() {
        return IntStream.rangeClosed(1, 22);
    }

    @ParameterizedTest(name = "Q{0}")
    @MethodSource("queries")
    void givesThePublishedAnswer(int number) throws IOException {
        String sql = Tpch.query(number);
        List<String> answer = Tpch.answer(number);

        MpcSqlResult query = MpcSql.on(tables).strict(true).plan(sql);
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
}
