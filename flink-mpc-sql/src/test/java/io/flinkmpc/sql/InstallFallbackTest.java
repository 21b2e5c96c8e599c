package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.dropin.Installation;
import java.util.List;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.testutils.logging.LoggerAuditingExtension;
import org.apache.flink.types.Row;
import org.apache.flink.util.CollectionUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.event.Level;

/** What {@code install} leaves to Flink, and what it says about it. */
@Tag("every-flink")
class InstallFallbackTest {
    private static final String JOIN = "SELECT COUNT(*) FROM n a JOIN n b ON a.i = b.i + 1";

    @RegisterExtension
    final LoggerAuditingExtension log = new LoggerAuditingExtension(Installation.class, Level.INFO);

    private final TableEnvironment tables = withNumbers(RuntimeExecutionMode.BATCH);
    private final LoadReports reports = MpcSql.install(tables);

    private static TableEnvironment withNumbers(RuntimeExecutionMode mode) {
        TableEnvironment tables = PlainTables.create(mode);
        tables.executeSql(
                """
                CREATE TABLE n (i INT) WITH ('connector' = 'datagen', 'fields.i.kind' = 'sequence',
                  'fields.i.start' = '1', 'fields.i.end' = '10', 'number-of-rows' = '10')""");
        return tables;
    }

    static List<Runnable> faults() {
        return List.of(
                () -> {
                    throw new IllegalStateException("injected\nfault");
                },
                () -> {
                    throw new NoSuchMethodError("injected fault");
                },
                () -> {
                    throw new AssertionError("injected fault");
                });
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("faults")
    void aFaultInPlanningCostsOneLineAndNoRowUnlessStrict(Runnable fault) throws Exception {
        tables.loadModule("broken", BrokenSource.module(fault));

        TableResult result = tables.executeSql(JOIN);

        assertThat(CollectionUtil.iteratorToList(result.collect())).containsExactly(Row.of(9L));
        assertThat(reports.of(result)).isEmpty();
        assertThat(log.getMessages())
                .singleElement()
                .asString()
                .contains("Flink runs the whole query", "injected fault");

        tables.executeSql("SET 'mpc.sql.strict' = 'true'");
        assertThatThrownBy(() -> tables.executeSql(JOIN))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("Strict mode", "injected");
    }

    @Test
    void aJoinThatIsFlinksIsLoggedOrRefused() {
        String sql = "SELECT * FROM n a LEFT JOIN n b ON a.i = b.i AND RAND() < a.i";

        assertThat(tables.explainSql(sql)).contains("LeftOuterJoin");
        assertThat(log.getMessages()).singleElement().asString().contains("not deterministic");

        tables.getConfig().set(MpcSqlOptions.STRICT, true);
        assertThatThrownBy(() -> tables.explainSql(sql)).hasMessageContaining("left join");
        assertThat(tables.explainSql(JOIN)).contains(") :- ");
    }

    @Test
    void aQueryWithoutAJoinHasFlinksOwnPlan() {
        String sql = "SELECT SUM(i) FROM n GROUP BY MOD(i, 3)";

        assertThat(tables.explainSql(sql))
                .isEqualTo(withNumbers(RuntimeExecutionMode.BATCH).explainSql(sql));
        assertThat(log.getMessages()).isEmpty();
    }

    @Test
    void aStreamingQueryHasFlinksOwnPlan() {
        TableEnvironment streaming = withNumbers(RuntimeExecutionMode.STREAMING);
        String before = streaming.explainSql(JOIN);

        MpcSql.install(streaming);

        assertThat(streaming.explainSql(JOIN)).isEqualTo(before);
    }

    @Test
    void aQueryThatFlinkRefusesGetsFlinksError() {
        tables.executeSql("CREATE TABLE endless (i INT) WITH ('connector' = 'datagen')");

        assertThatThrownBy(() -> tables.executeSql("SELECT * FROM n JOIN endless USING (i)"))
                .isNotInstanceOf(QueryException.class)
                .hasMessageContaining("unbounded");
        assertThat(log.getMessages()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "mpc.parallelism, 0, must be from 1",
        "mpc.parallelism, many, mpc.parallelism",
        "mpc.algorithm, quick, hypercube",
        "mpc.sql.enabled, yes, mpc.sql.enabled"
    })
    void aWrongSettingIsAnError(String key, String value, String message) {
        tables.getConfig().set(key, value);

        assertThatThrownBy(() -> tables.explainSql(JOIN)).hasMessageContaining(message);
    }

    @Test
    void aCompiledPlanIsFlinks() {
        assumeFalse(
                EnvironmentInformation.getVersion().startsWith("1."),
                "Flink 1 compiles no batch plans");
        // Flink cannot save its own adaptive joins and multiple-input operators.
        tables.getConfig().set("table.exec.disabled-operators", "HashJoin,SortMergeJoin");
        tables.getConfig().set("table.optimizer.multiple-input-enabled", "false");
        tables.executeSql("CREATE TABLE nowhere (n BIGINT) WITH ('connector' = 'blackhole')");

        assertThat(tables.compilePlanSql("INSERT INTO nowhere " + JOIN).asJsonString())
                .contains("InnerJoin");
        assertThat(log.getMessages()).singleElement().asString().contains("compiled plan");
    }
}
