package io.flinkmpc.sql;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Trees of all kinds of joins, in strict mode. */
class RandomJoinTreesTest extends ClusterTest {
    /** {@code -Dcases=N} runs more queries in the profile {@code slow}. */
    private static final int SLOW_CASES = Integer.getInteger("cases", 15);

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 3);
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static IntStream fewSeeds() {
        return IntStream.range(0, 16);
    }

    static IntStream manySeeds() {
        return IntStream.range(1000, 1000 + SLOW_CASES);
    }

    @ParameterizedTest
    @MethodSource("fewSeeds")
    void equalsDuckDbInRowsAndFlinkInTypes(int seed) throws SQLException {
        String sql = RandomJoinTrees.query(seed);

        database.filterIfOdd(seed);
        MpcSqlResult ours =
                MpcSql.on(database.tables()).strict(true).parallelism(1 + seed % 3).plan(sql);

        database.assertSameAsDuckDb(sql, ours);
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("manySeeds")
    void soDoMoreTrees(int seed) throws SQLException {
        equalsDuckDbInRowsAndFlinkInTypes(seed);
    }
}
