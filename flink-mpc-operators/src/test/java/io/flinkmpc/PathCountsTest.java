package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.testing.Collected;
import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.TestCluster;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.StringTokenizer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts over graphs of the Stanford Large Network Dataset Collection, and others past 2^32. */
class PathCountsTest {
    private static final Path SNAP = Path.of("..", "..", "shared", "data", "snap");

    private final StreamExecutionEnvironment environment = TestCluster.environment(2);

    @ParameterizedTest
    @CsvSource({
        "Wiki-Vote.txt, 4542805, 202699243, 9145412721, 131925",
        "CA-GrQc.txt, 488852, 13560523, 495825900, 289779",
        "facebook_combined.txt.gz, 2690019, 79031030, 2090925166, 0"
    })
    void smallGraphs(String file, long two, long three, long four, long cycles) throws Exception {
        assertThat(counts(file)).containsExactly(two, three, four, cycles);
    }

    @Tag("slow")
    @ParameterizedTest
    @CsvSource({
        "email-Enron.txt.gz, 51501448, 4733430782, 575099719032, 4362264",
        "soc-Slashdot0902.txt.gz, 117126458, 11568770040, 1450789222859, 4970748"
    })
    void largeGraphs(String file, long two, long three, long four, long cycles) throws Exception {
        assertThat(counts(file)).containsExactly(two, three, four, cycles);
    }

    @Test
    void eightPathsFitABigint() throws Exception {
        assertThat(Collected.run(count(path(8), edges("Wiki-Vote.txt"))))
                .containsExactly(Row.of(38_197_144_383_624_361L));
    }

    @Test
    void tenPathsOverflow() {
        count(path(10), edges("Wiki-Vote.txt"));

        assertThatThrownBy(environment::execute)
                .rootCause()
                .isInstanceOf(ArithmeticException.class)
                .hasMessageContaining("count(*) overflows BIGINT");
    }

    @Tag("slow")
    @Test
    void fivePathsByStartHaveLinearLoad() throws Exception {
        MpcResult<Row> result =
                MpcJoin.of("Q(x0, count(*)) :- " + path(5))
                        .input("G", edges("soc-Slashdot0902.txt.gz"))
                        .parallelism(64)
                        .build();
        LoadReport report = result.report(environment.execute());

        assertThat(report.in()).isEqualTo(5 * 948_464);
        assertThat(report.peakLoad()).isLessThanOrEqualTo(2 * report.in() / 64);
    }

    @Tag("slow")
    @Test
    void oneWorkerEmitsMoreRowsThanAnIntHolds() throws Exception {
        MpcResult<Long> result =
                MpcJoin.of("Q(a, b) :- R(a), R(b)")
                        .input("R", environment.fromSequence(1, 70_000))
                        .parallelism(1)
                        .build(columns -> new Discarding());

        assertThat(result.report(environment.execute()).emitted()).containsExactly(4_900_000_000L);
    }

    private List<Long> counts(String file) throws Exception {
        DataStream<Row> edges = edges(file);
        List<Collected> counts =
                List.of(path(2), path(3), path(4), "G(a, b), G(b, c), G(c, a)").stream()
                        .map(body -> Collected.from(count(body, edges)))
                        .toList();
        environment.execute();
        return counts.stream().map(count -> count.rows().get(0).<Long>getFieldAs(0)).toList();
    }

    private static MpcResult<Row> count(String body, DataStream<Row> edges) {
        return MpcJoin.of("Q(count(*)) :- " + body).input("G", edges).build();
    }

    private static String path(int length) {
        return IntStream.range(0, length)
                .mapToObj(hop -> "G(x" + hop + ", x" + (hop + 1) + ")")
                .collect(Collectors.joining(", "));
    }

    private DataStream<Row> edges(String file) {
        assumeTrue(
                Files.exists(SNAP.resolve(file)), "The graph " + SNAP.resolve(file) + " is absent");
        return environment
                .fromData(file)
                .flatMap(PathCountsTest::read, Graphs.EDGE)
                .setParallelism(1);
    }

    private static void read(String file, Collector<Row> out) throws IOException {
        try (InputStream raw = Files.newInputStream(SNAP.resolve(file));
                InputStream bytes = file.endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            new BufferedReader(new InputStreamReader(bytes, StandardCharsets.UTF_8))
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(StringTokenizer::new)
                    .forEach(
                            ends ->
                                    out.collect(
                                            Row.of(
                                                    Long.valueOf(ends.nextToken()),
                                                    Long.valueOf(ends.nextToken()))));
        }
    }

    private record Discarding() implements ResultDecoder<Long> {
        @Override
        public TypeInformation<Long> type() {
            return Types.LONG;
        }

        @Override
        public void decode(ResultPage page, Collector<Long> out) {}
    }
}
