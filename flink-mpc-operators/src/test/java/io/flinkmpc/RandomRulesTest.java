package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import io.flinkmpc.testing.RandomQuery;
import io.flinkmpc.testing.TestCluster;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random rules, heads, types and data give what DuckDB gives for the same SQL. */
class RandomRulesTest {
    private static final int[] WORKERS = {1, 2, 3, 7, 16};
    private static final int CASES = Integer.getInteger("random.cases", 300);

    private static Connection duckDb;

    @BeforeAll
    static void connect() throws SQLException {
        duckDb = DriverManager.getConnection("jdbc:duckdb:");
    }

    @AfterAll
    static void disconnect() throws SQLException {
        duckDb.close();
    }

    @Test
    void everyAlgorithmInOneThread() throws Exception {
        int withRows = 0;
        for (int seed = 0; seed < CASES; seed++) {
            RandomQuery query = new RandomQuery(seed);
            List<String> expected = query.expected(duckDb);
            withRows += expected.size() > 1 ? 1 : 0;
            int workers = WORKERS[seed % WORKERS.length];
            for (Algorithm algorithm : algorithms(query, workers)) {
                MpcJoin join = MpcJoin.of(query.rule()).parallelism(workers).algorithm(algorithm);
                assertThat(RandomQuery.canonical(InProcess.run(join, query.inputs())))
                        .as("seed %s, %s, p = %s: %s", seed, algorithm, workers, query)
                        .isEqualTo(expected);
            }
        }
        assertThat(withRows).isGreaterThan(CASES / 2);
    }

    /** Takes, for each algorithm, the next query of three atoms or more that it can run. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 7, 16})
    void everyAlgorithmOnFlink(int workers) throws Exception {
        record Run(
                RandomQuery query,
                List<String> expected,
                MpcResult<Row> result,
                Collected collected) {}
        StreamExecutionEnvironment environment = TestCluster.environment(workers);
        if (workers % 2 == 1) {
            environment.getConfig().enableObjectReuse();
        }
        List<Run> runs = new ArrayList<>();
        long seed = 100_000L * workers;
        for (Algorithm algorithm : Algorithm.values()) {
            RandomQuery query;
            do {
                query = new RandomQuery(seed++);
            } while (MpcJoin.of(query.rule()).rule().atoms().size() < 3
                    || !algorithms(query, workers).contains(algorithm)
                    || query.expected(duckDb).size() < 3);
            MpcJoin join = MpcJoin.of(query.rule()).algorithm(algorithm);
            for (Input input : query.inputs()) {
                join.input(
                        input.name(), TestCluster.stream(environment, input.type(), input.rows()));
            }
            MpcResult<Row> result = join.build();
            runs.add(new Run(query, query.expected(duckDb), result, Collected.from(result)));
        }
        JobExecutionResult job = environment.execute();

        for (Run run : runs) {
            LoadReport report = run.result().report(job);
            assertThat(RandomQuery.canonical(run.collected().rows()))
                    .as("%s: %s", report.algorithm(), run.query())
                    .isEqualTo(run.expected());
            assertThat(report.out()).isEqualTo(run.expected().size());
            assertThat(report.workers()).isEqualTo(workers);
            assertThat(Algorithm.parse(report.algorithm())).isNotEqualTo(Algorithm.AUTO);
        }
    }

    private static Set<Algorithm> algorithms(RandomQuery query, int workers) {
        Set<Algorithm> algorithms = EnumSet.of(Algorithm.AUTO);
        algorithms.addAll(MpcJoin.of(query.rule()).parallelism(workers).explain().applicable());
        return algorithms;
    }
}
