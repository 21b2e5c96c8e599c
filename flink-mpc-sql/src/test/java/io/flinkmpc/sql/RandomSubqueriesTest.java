package io.flinkmpc.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.flinkmpc.sql.NestedLoops.Term;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Nested subqueries give what nested loops give. Every third query runs after {@code install}. */
@Tag("every-flink")
class RandomSubqueriesTest extends ClusterTest {
    /** {@code -Dseeds=N} runs more queries, and {@code -DfirstSeed=N} others. */
    private static final int SLOW_SEEDS = Integer.getInteger("seeds", 30);

    private static final int FIRST_SLOW_SEED = Integer.getInteger("firstSeed", 1000);
    private static final List<List<List<Long>>> ROWS = new ArrayList<>();

    private static StreamTableEnvironment plain;
    private static StreamTableEnvironment installed;

    @BeforeAll
    static void createTables(@TempDir Path folder) throws IOException {
        plain = newTables();
        installed = newTables();
        installed.getConfig().set("mpc.parallelism", "1").set("mpc.sql.strict", "true");
        MpcSql.install(installed);
        Random random = new Random(1);
        Supplier<Long> value =
                () -> random.nextInt(5) == 0 ? null : Long.valueOf(random.nextInt(4));
        for (int table = 0; table < 4; table++) {
            List<List<Long>> rows = new ArrayList<>();
            for (long id = 0; id < 7; id++) {
                rows.add(Arrays.asList(id % 6, value.get(), value.get()));
            }
            ROWS.add(rows);
            Path file = folder.resolve(table + ".csv");
            Files.write(
                    file,
                    rows.stream()
                            .map(
                                    row ->
                                            "%s,%s,%s,0"
                                                    .formatted(row.toArray())
                                                    .replace("null", "\\N"))
                            .toList());
            String columns =
                    "id BIGINT NOT NULL, k BIGINT, x BIGINT, only_in_%d INT".formatted(table);
            createCsvTable(plain, "t" + table, columns, file);
            createCsvTable(installed, "t" + table, columns, file);
        }
    }

    static IntStream fewSeeds() {
        return IntStream.range(0, 6);
    }

    static IntStream manySeeds() {
        return IntStream.range(FIRST_SLOW_SEED, FIRST_SLOW_SEED + SLOW_SEEDS);
    }

    @ParameterizedTest
    @MethodSource("fewSeeds")
    void equalNestedLoops(int seed) {
        boolean installs = seed % 3 == 0;
        Term<List<List<Long>>> query = new RandomSubqueries(seed, ROWS, !installs).query();

        assertThatCode(
                        () ->
                                assertThat(rowsOf(table(query.sql(), installs, seed)))
                                        .map(
                                                row ->
                                                        Arrays.asList(
                                                                (Long) row.getField(0),
                                                                (Long) row.getField(1)))
                                        .containsExactlyInAnyOrderElementsOf(query.in(Map.of())))
                .as(query.sql())
                .doesNotThrowAnyException();
    }

    private static Table table(String sql, boolean installs, int seed) {
        return installs
                ? installed.sqlQuery(sql)
                : MpcSql.on(plain).parallelism(seed % 3).strict(true).plan(sql).table();
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("manySeeds")
    void manyMoreEqualNestedLoops(int seed) {
        equalNestedLoops(seed);
    }
}
