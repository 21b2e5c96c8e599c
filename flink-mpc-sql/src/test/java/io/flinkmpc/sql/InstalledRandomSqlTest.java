package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.dropin.Installation;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.table.api.Table;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The random queries and those of {@code queries.sql}, as {@code sqlQuery} after install. */
class InstalledRandomSqlTest {
    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 1);
        database.tables()
                .executeSql("CREATE VIEW ab AS SELECT a.x, b.j FROM a JOIN b ON a.k = b.k");
        MpcSql.install(database.tables());
        Installation.in(database.tables())
                .observe(
                        new Installation.Observer() {
                            @Override
                            public void failed(Throwable fault) {
                                throw new AssertionError("The fallback would hide this", fault);
                            }
                        });
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static IntStream fewSeeds() {
        return IntStream.range(0, 8);
    }

    static IntStream manySeeds() {
        return IntStream.range(1000, 1000 + Integer.getInteger("seeds", 20));
    }

    static List<QueryCase> cases() throws IOException {
        return QueryFileTest.cases().toList();
    }

    @ParameterizedTest
    @MethodSource("fewSeeds")
    void equalsDuckDb(int seed) throws SQLException {
        String sql = RandomSql.query(seed);
        database.tables().getConfig().set(MpcSqlOptions.PARALLELISM, 1 + seed % 3);
        database.filterIfOdd(seed);
        Table table = database.tables().sqlQuery(sql);

        database.assertSameAsDuckDb(
                sql, new MpcSqlResult(new SplitQuery(table, List.of(), List.of())));
        assertSplitLikePlan(sql);
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("manySeeds")
    void equalsDuckDbOnMoreSeeds(int seed) throws SQLException {
        equalsDuckDb(seed);
    }

    @Tag("slow")
    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void takesTheJoinsThatPlanTakes(QueryCase query) {
        assertSplitLikePlan(query.sql());
    }

    private static void assertSplitLikePlan(String sql) {
        MpcSqlResult planned = MpcSql.on(database.tables()).plan(sql);

        assertThat(database.tables().explainSql(sql).contains(") :- "))
                .as(sql)
                .isEqualTo(planned.table().explain().contains(") :- "));
    }
}
