package io.flinkmpc.benchmarks.workloads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.flinkmpc.benchmarks.sessions.Answer;
import io.flinkmpc.benchmarks.sessions.DuckDbSession;
import io.flinkmpc.benchmarks.sessions.StoredTable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkloadsTest {
    private static final Path PUBLIC_DATA = Path.of("../../shared/data");

    @TempDir Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"tree5", "paths3-enron", "paths4-slashdot"})
    void theReferenceQueryMeansTheSameAsTheTimedOne(String name) throws Exception {
        assumeTrue(name.equals("tree5") || Files.exists(PUBLIC_DATA), "../shared is absent");
        Workload workload = tiny(PUBLIC_DATA, name);
        Store store = new Store(folder);

        try (DuckDbSession session = new DuckDbSession(Map.of())) {
            for (StoredTable table : store.tables(workload)) {
                session.register(table);
            }
            Answer direct = Answer.of(session.query(workload.sql()));
            assertThat(direct.rows()).isGreaterThan(1);
            assertThat(store.expected(workload)).isEqualTo(direct);
        }
    }

    @Test
    void theTwoSidedInstanceHasItsClosedForm() throws Exception {
        Workload workload = tiny(PUBLIC_DATA, "line3-two-sided");

        assertThat(new Store(folder).expected(workload).first()).startsWith(2 * 1000 * 10 + "|");
    }

    @Test
    void missingPublicDataNamesTheFileAndTheOption() {
        Workload workload = tiny(folder, "line3-wiki-vote");

        assertThatThrownBy(() -> new Store(folder).tables(workload))
                .hasMessageContainingAll("Wiki-Vote.txt", "--public-data");
    }

    private static Workload tiny(Path publicData, String name) {
        return new Workloads(publicData, true).select(List.of(name)).get(0);
    }
}
