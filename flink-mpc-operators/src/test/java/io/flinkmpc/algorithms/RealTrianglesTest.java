package io.flinkmpc.algorithms;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.pages.Page;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The triangle counts that SNAP publishes, and the directed 3-cycles of the same graphs. */
class RealTrianglesTest {
    @ParameterizedTest
    @CsvSource({
        "Wiki-Vote.txt, 131925, 608389",
        "CA-GrQc.txt, 289779, 48260",
        "facebook_combined.txt.gz, 0, 1612010",
        "email-Enron.txt.gz, 4362264, 727044",
        "soc-Slashdot0902.txt.gz, 4970748, 602592"
    })
    void countsComeOut(String file, long cycles, long triangles) {
        Page edges = Workload.graph(file);
        assertThat(Workload.of(file, "ab bc ca", edges, edges, edges).run("auto", 2).out())
                .isEqualTo(cycles);

        long[] simple =
                IntStream.range(0, edges.rows())
                        .filter(row -> edges.column(0).word(row) != edges.column(1).word(row))
                        .mapToLong(
                                row ->
                                        Math.min(
                                                                edges.column(0).word(row),
                                                                edges.column(1).word(row))
                                                        << 32
                                                | Math.max(
                                                        edges.column(0).word(row),
                                                        edges.column(1).word(row)))
                        .sorted()
                        .distinct()
                        .toArray();
        Page rising =
                Workload.tuples(
                        simple.length, i -> Workloads.row(simple[i] >> 32, (int) simple[i]));
        assertThat(
                        Workload.of(file, "ab bc ac", rising, rising, rising)
                                .run("worst-case-optimal", 8)
                                .out())
                .isEqualTo(triangles);
    }
}
