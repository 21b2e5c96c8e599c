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
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WorkloadsTest {
    private static final Path PUBLIC_DATA = Path.of("../../shared/data");

    @TempDir Path folder;

    static Stream<String> rewritten() {
        return new Workloads(PUBLIC_DATA, true)
                .select(List.of("aggregates", "cliffs", "outer")).stream()
                        .filter(workload -> !workload.sql().equals(workload.referenceSql()))
                        .map(Workload::name);
    }

    @ParameterizedTest
    @MethodSource("rewritten")
    void theReferenceQueryMeansTheSameAsTheTimedOne(String name) throws Exception {
        Workload workload = tiny(PUBLIC_DATA, name);
        boolean generated = name.equals("tree5") || workload.group() == Workload.Group.OUTER;
        assumeTrue(generated || Files.exists(PUBLIC_DATA), "../shared is absent");
        Store store = new Store(folder);

        Answer direct = answer(store.tables(workload.dataset(), 2), workload.sql());

        assertThat(direct.first()).isNotIn("", "0");
        assertThat(store.expected(workload)).isEqualTo(direct);
    }

    @Test
    void everyLayoutHoldsTheSameRows() throws Exception {
        Workload star = tiny(PUBLIC_DATA, "star");
        Store store = new Store(folder);

        for (Dataset dataset : List.of(star.dataset(), star.dataset().inParquet())) {
            List<StoredTable> tables = store.tables(dataset, 16);

            assertThat(Path.of(tables.get(0).folder()).toFile().list()).hasSize(16);
            assertThat(answer(tables, star.sql())).isEqualTo(store.expected(star));
        }
    }

    @Test
    void theChainJoinsOneToOne() throws Exception {
        assertThat(new Store(folder).expected(tiny(PUBLIC_DATA, "chain5")).first())
                .startsWith("1000|");
    }

    @Test
    void theTwoSidedInstanceHasItsClosedForm() throws Exception {
        Workload workload = tiny(PUBLIC_DATA, "line3-two-sided");

        assertThat(new Store(folder).expected(workload).first()).startsWith(2 * 1000 * 10 + "|");
    }

    @Test
    void missingPublicDataNamesTheFileAndTheOption() {
        Workload workload = tiny(folder, "line3-wiki-vote");

        assertThatThrownBy(() -> new Store(folder).tables(workload.dataset(), 2))
                .hasMessageContainingAll("Wiki-Vote.txt", "--public-data");
    }

    private static Answer answer(List<StoredTable> tables, String sql) throws Exception {
        try (DuckDbSession session = new DuckDbSession(Map.of())) {
            for (StoredTable table : tables) {
                session.register(table);
            }
            return Answer.of(session.query(sql), Set.of());
        }
    }

    private static Workload tiny(Path publicData, String name) {
        return new Workloads(publicData, true).select(List.of(name)).get(0);
    }
}
