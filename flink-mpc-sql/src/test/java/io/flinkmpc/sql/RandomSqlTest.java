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

class RandomSqlTest extends ClusterTest {
    /** {@code -Dseeds=N} runs more queries. */
    private static final int SLOW_SEEDS = Integer.getInteger("seeds", 40);

    private static Database database;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws Exception {
        database = Database.random(folder, 2);
    }

    @AfterAll
    static void close() throws SQLException {
        database.close();
    }

    static IntStream fewSeeds() {
        return IntStream.range(0, 15);
    }

    static IntStream manySeeds() {
        return IntStream.range(1000, 1000 + SLOW_SEEDS);
    }

    @ParameterizedTest
    @MethodSource("fewSeeds")
    void equalsDuckDbInRowsAndFlinkInTypes(int seed) throws SQLException {
        String sql = RandomSql.query(seed);

        database.assertSameAsDuckDb(sql, plan(sql, seed));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("manySeeds")
    void equalsDuckDbAndFlinkInRows(int seed) throws SQLException {
        String sql = RandomSql.query(seed);
        MpcSqlResult ours = plan(sql, seed);

        database.assertSameAsDuckDb(sql, ours);
        database.assertSameAsFlink(sql, ours);
    }

    private static MpcSqlResult plan(String sql, int seed) {
        database.filterIfOdd(seed);
        return MpcSql.on(database.tables()).parallelism(1 + seed % 3).plan(sql);
    }
}
