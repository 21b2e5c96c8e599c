package io.flinkmpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.testing.Graphs;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

class UniqueKeyTest {
    private static final String CHAIN = "Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)";

    @Test
    void aStatedKeySavesTheRoundsThatMeasure() {
        Explanation unknown = MpcJoin.of(CHAIN).parallelism(16).explain();
        Explanation stated = withKeys().parallelism(16).explain();
        assertThat(unknown.rounds()).anyMatch(round -> round.contains("choose the algorithm"));
        assertThat(stated.rounds())
                .noneMatch(round -> round.contains("choose the algorithm"))
                .hasSizeLessThan(unknown.rounds().size() / 2);
        assertThat(stated.toString()).contains("S has unique [b]", "Measured: nothing");
    }

    @Test
    void aHotKeyThatWasSaidToBeUniqueStillGivesTheRightRows() throws Exception {
        List<Input> inputs =
                Stream.of("R", "S", "T")
                        .map(name -> new Input(name, Graphs.EDGE, Graphs.SKEWED))
                        .toList();
        assertThat(Graphs.SKEWED.stream().filter(edge -> edge.getField(0).equals(1L)))
                .hasSizeGreaterThan(20);
        assertThat(counted(InProcess.run(withKeys(), inputs))).isEqualTo(counted(Graphs.paths()));
    }

    private static MpcJoin withKeys() {
        return MpcJoin.of(CHAIN).uniqueKey("S", 0).uniqueKey("T", 0);
    }

    private static Map<Row, Long> counted(List<Row> rows) {
        return rows.stream().collect(Collectors.groupingBy(row -> row, Collectors.counting()));
    }
}
