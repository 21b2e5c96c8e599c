package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.sql.tpch.Tpch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** TPC-H as INSERT INTO on a plain {@code TableEnvironment}, with the option on and off. */
class InstalledTpchTest {
    private static final List<Integer> QUICK = List.of(3, 15, 21);

    private static TableEnvironment tables;
    private static LoadReports reports;

    @TempDir Path output;

    @BeforeAll
    static void generate(@TempDir Path folder) throws IOException {
        tables = PlainTables.create(RuntimeExecutionMode.BATCH);
        reports = MpcSql.install(tables);
        Tpch.generate(folder).forEach(tables::executeSql);
    }

    static List<Integer> quick() {
        return QUICK;
    }

    static IntStream others() {
        return IntStream.rangeClosed(1, 22).filter(number -> !QUICK.contains(number));
    }

    @ParameterizedTest(name = "Q{0}")
    @MethodSource("quick")
    void givesFlinksRowsFromOurRounds(int number) throws Exception {
        Optional<LoadReport> on = insert(number, true);
        Optional<LoadReport> off = insert(number, false);

        assertThat(Tpch.rowsIn(output.resolve("true")))
                .hasSameSizeAs(Tpch.answer(number))
                .isEqualTo(Tpch.rowsIn(output.resolve("false")));
        assertThat(off).isEmpty();
        assertThat(on.filter(report -> !report.rounds().isEmpty()).isPresent())
                .isEqualTo(!Tpch.WITHOUT_JOIN.contains(number));
    }

    @Tag("slow")
    @ParameterizedTest(name = "Q{0}")
    @MethodSource("others")
    void soDoTheOtherQueries(int number) throws Exception {
        givesFlinksRowsFromOurRounds(number);
    }

    private Optional<LoadReport> insert(int number, boolean enabled) throws Exception {
        List<String> statements =
                Tpch.insert(number, "q" + number + enabled, output.resolve("" + enabled));
        tables.executeSql("SET 'mpc.sql.enabled' = '" + enabled + "'");
        tables.executeSql(statements.get(0));
        return reports.of(tables.executeSql(statements.get(1)));
    }
}
