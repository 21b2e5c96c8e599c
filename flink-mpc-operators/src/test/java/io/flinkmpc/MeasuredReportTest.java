package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.flinkmpc.LoadReport.HotKey;
import io.flinkmpc.LoadReport.Operator;
import io.flinkmpc.testing.TestCluster;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What reports say of real jobs, over data whose counts follow from how it is made. */
class MeasuredReportTest {
    private static final String JOIN = "Q(a, b, c) :- R(a, b), S(b, c)";
    private static final int WORKERS = 4;
    private static final long ROWS = 60_000;
    private static final long KEYS = 3_000;
    private static final long HOT = 1_234;

    /** Every other row has the hot key. The rest are even. */
    private static final TestCluster.Generator PLANTED =
            row -> Row.of(row, row % 4 < 2 ? HOT : row % KEYS);

    private static final TestCluster.Generator UNIFORM = row -> Row.of(row, row % KEYS);

    private final Configuration options = new Configuration();

    @ParameterizedTest
    @CsvSource({
        "hash, all sent to one worker, true",
        "auto, skew join, false",
        "hypercube, grid, false",
        "instance-optimal, heavy keys apart, false"
    })
    void namesAPlantedKeyAndWhatWasDoneAboutIt(String algorithm, String handling, boolean skewed)
            throws Exception {
        LoadReport report = run(JOIN, Algorithm.parse(algorithm), PLANTED);

        assertThat(report.hotKeys()).hasSize(1);
        HotKey key = report.hotKeys().get(0);
        assertThat(List.of(key.relation(), key.columns(), key.values()))
                .containsExactly("R", List.of("customer"), List.of("1234"));
        assertThat(key.rows()).isCloseTo(ROWS / 2, withinPercentage(20));
        assertThat(key.handling()).contains(handling);
        assertThat(report.rounds().stream().anyMatch(round -> Imbalance.ofTuples(round).isSkewed()))
                .isEqualTo(skewed);
        assertThat(String.join(" ", report.summary()))
                .contains("of the rows of R have the same key (customer)")
                .doesNotContain("1234");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Q(a, c) :- R(a, b), OPTIONAL S(b, c) | counted by the skew join",
                "Q(a) :- R(a, b), NOT S(b, _) | counted by the anti join",
                "Q(c, count(*)) :- R(_, b), S(b, c) | summed up"
            })
    void followsAHotKeyToTheOperatorThatMeetsIt(String rule, String handling) throws Exception {
        assertThat(run(rule, Algorithm.AUTO, PLANTED).hotKeys())
                .singleElement()
                .extracting(HotKey::handling)
                .asString()
                .startsWith(handling);
    }

    @Test
    void countsNullsAndLeavesValuesOutIfAsked() throws Exception {
        options.set(MpcOptions.REPORT_KEY_VALUES, false);
        LoadReport report =
                run(
                        JOIN,
                        Algorithm.HASH,
                        row ->
                                Row.of(
                                        row,
                                        row % 3 == 0 ? null : (Long) (row % 6 == 1 ? HOT : row)));

        assertThat(report.hotKeys()).extracting(HotKey::isNull).containsExactly(true, false);
        assertThat(report.hotKeys().get(0).rows()).isCloseTo(ROWS / 3, withinPercentage(20));
        assertThat(report.hotKeys().get(0).handling()).contains("dropped");
        assertThat(report.toJson())
                .contains("\"values\": [null]", "\"values\": []")
                .doesNotContain("\"1234\"");
    }

    @Test
    void rowsThatAConstantRulesOutMakeNoKeyHot() throws Exception {
        assertThat(run("Q(b, c) :- R(3, b), S(b, c)", Algorithm.HASH, PLANTED).hotKeys()).isEmpty();
    }

    @Test
    void everyOperatorHasItsRowsAndTheirBytesAddUp() throws Exception {
        LoadReport report =
                run("Q(a, b, c, d) :- R(a, b), S(b, c), S(c, d)", Algorithm.AUTO, UNIFORM);

        List<Operator> nodes = report.plan().withInputs().toList();
        assertThat(nodes.get(0).operator()).isEqualTo("adaptive");
        assertThat(nodes.get(0).inputs()).hasSize(1);
        for (Operator node : nodes) {
            boolean readsR = node.withInputs().anyMatch(below -> below.detail().equals("R"));
            assertThat(node.actual().rows()).as(node.operator()).isEqualTo(readsR ? ROWS : KEYS);
        }
        // Only the roll calls of elastic rounds belong to no operator.
        assertThat(nodes.stream().mapToLong(node -> node.actual().bytes()).sum())
                .isCloseTo(
                        report.rounds().stream()
                                .flatMap(round -> round.bytes().stream())
                                .mapToLong(Long::longValue)
                                .sum(),
                        withinPercentage(1));
        assertThat(report.hotKeys()).isEmpty();
        assertThat(report.rounds())
                .noneMatch(round -> Imbalance.ofTuples(round).isSkewed())
                .allMatch(round -> round.cpuMillis().size() == WORKERS);
    }

    @Test
    void aSingleResultIsNoSkewAndNamesAreTheQuerys() throws Exception {
        LoadReport report = run("Q(count(*)) :- R(a, `_b`), S(`_b`, _)", Algorithm.AUTO, UNIFORM);

        assertThat(report.out()).isEqualTo(1);
        assertThat(Imbalance.ofResults(report).isSkewed()).isFalse();
        assertThat(report.toJson())
                .contains("_b")
                .doesNotContain("by []", "on []")
                .doesNotContainPattern("\\b_\\d");
    }

    /** Joins some rows with S, which has each key once. */
    private LoadReport run(String rule, Algorithm algorithm, TestCluster.Generator rows)
            throws Exception {
        StreamExecutionEnvironment environment = TestCluster.environment(2, options);
        MpcResult<Row> result =
                MpcJoin.of(rule)
                        .parallelism(WORKERS)
                        .algorithm(algorithm)
                        .input(
                                "R",
                                TestCluster.generate(
                                        environment,
                                        TestCluster.longs("id", "customer"),
                                        ROWS,
                                        rows))
                        .input(
                                "S",
                                TestCluster.generate(
                                        environment,
                                        TestCluster.longs("id", "parent"),
                                        KEYS,
                                        row -> Row.of(row, row)))
                        .build();
        result.rows().sinkTo(new DiscardingSink<>());
        return result.report(environment.execute());
    }
}
