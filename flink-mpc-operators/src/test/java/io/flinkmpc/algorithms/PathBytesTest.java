package io.flinkmpc.algorithms;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** With what the command knows, auto is near the best forced algorithm on every listing. */
@Tag("slow")
class PathBytesTest {
    private static final int IN = 120_000;

    @TestFactory
    Stream<DynamicTest> onAllWorkloads() {
        return DynamicTest.stream(
                Stream.of(
                                Workloads.line3(IN),
                                Workloads.hierarchical(IN),
                                Workloads.acyclic(IN),
                                Workloads.triangles(IN))
                        .flatMap(List::stream),
                Workload::name,
                workload ->
                        IntStream.of(3, 8, 16)
                                .parallel()
                                .forEach(workers -> CostBounds.assertPathBytes(workload, workers)));
    }
}
