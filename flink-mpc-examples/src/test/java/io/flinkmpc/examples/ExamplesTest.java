package io.flinkmpc.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExamplesTest {
    @TempDir Path output;
    private final PrintStream console = System.out;
    private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

    @BeforeEach
    void capture() {
        System.setOut(new PrintStream(printed, true, StandardCharsets.UTF_8));
    }

    @AfterEach
    void release() {
        System.setOut(console);
    }

    @Test
    void line3ListsTheJoinAndPrintsItsLoad() throws Exception {
        Line3Join.main(withOutput("--in", "300", "--out", "1000"));

        Instance data = Instances.twoSided(300, 1000, 1);
        List<String> expected = new ArrayList<>();
        for (long[] s : data.tuples("R2")) {
            for (long[] r : matching(data, "R1", 1, s[0])) {
                for (long[] t : matching(data, "R3", 0, s[1])) {
                    expected.add(r[0] + "," + s[0] + "," + s[1] + "," + t[1]);
                }
            }
        }
        assertThat(lines("line3")).hasSize(1000).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(printed()).contains("IN = 300, OUT = 1,000", "peak load", "outputOptimal");
    }

    @Test
    void theTriangleJobPrintsTheLowerBound() throws Exception {
        TriangleLowerBound.main(new String[] {"--in", "3000", "--out", "10000"});

        assertThat(printed()).contains("OUT = 10,000", "peak load", "triangleLower");
    }

    @Test
    void pathAggregatesEqualThoseOfTheListedPaths() throws Exception {
        PathAggregates.main(withOutput("--edges", "300", "--hops", "2"));

        Instance graph = PathAggregates.graph(300);
        Map<Long, Long> counts = new HashMap<>();
        Map<Long, Double> costs = new HashMap<>();
        for (long[] first : graph.tuples("E")) {
            for (long[] second : matching(graph, "E", 0, first[1])) {
                counts.merge(first[0], 1L, Long::sum);
                if (first[0] == 1) {
                    costs.merge(second[1], first[2] / 100.0 + second[2] / 100.0, Math::min);
                }
            }
        }
        assertThat(lines("paths")).containsExactlyInAnyOrderElementsOf(csv(counts));
        assertThat(lines("routes")).isNotEmpty().containsExactlyInAnyOrderElementsOf(csv(costs));
        assertThat(printed()).contains("paths: ", "routes: ", "linear");
    }

    @Test
    void aWrongOptionIsNamed() {
        assertThatThrownBy(() -> Line3Join.main(new String[] {"--size", "5"}))
                .hasMessageContainingAll("--size", "--in N");
        assertThatThrownBy(() -> Line3Join.main(new String[] {"--in", "many"}))
                .hasMessageContaining("--in needs a whole number");
    }

    private String[] withOutput(String... options) {
        return Stream.concat(Stream.of(options), Stream.of("--output", output.toString()))
                .toArray(String[]::new);
    }

    private String printed() {
        return printed.toString(StandardCharsets.UTF_8);
    }

    private static List<long[]> matching(Instance data, String relation, int column, long value) {
        return data.tuples(relation).stream().filter(tuple -> tuple[column] == value).toList();
    }

    private static List<String> csv(Map<Long, ?> groups) {
        return groups.entrySet().stream().map(row -> row.getKey() + "," + row.getValue()).toList();
    }

    private List<String> lines(String result) throws IOException {
        List<String> lines = new ArrayList<>();
        try (Stream<Path> files = Files.walk(output.resolve(result))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                lines.addAll(Files.readAllLines(file));
            }
        }
        return lines;
    }
}
