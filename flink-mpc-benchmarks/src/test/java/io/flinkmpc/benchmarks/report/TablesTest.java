package io.flinkmpc.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TablesTest {
    private final List<Run> runs = new ArrayList<>();
    private final Times times = new Times(new Workloads(Path.of("absent"), false), runs);

    @Test
    void comparesMediansWithTheFasterFlinkAndMarksLowerBounds() {
        for (long millis : new long[] {9000, 1000, 2000}) {
            add("line3-wiki-vote", "mpc", Outcome.FINISHED, millis);
        }
        add("line3-wiki-vote", "flink-1.20", Outcome.CAPPED, 60_000);
        add("line3-wiki-vote", "flink-2.3", Outcome.FINISHED, 16_000);
        add("line3-wiki-vote", "spark", Outcome.CAPPED, 60_000);
        add("line3-wiki-vote", "duckdb", Outcome.WRONG, 100);
        add("line4-grqc", "mpc", Outcome.FINISHED, 1000);
        add("line4-grqc", "flink-2.3", Outcome.FINISHED, 2000);

        assertThat(new TimeTables(times).jobTimes())
                .contains(
                        "| 2.00 (3) | > 60.0 (1) | 16.0 (1) | > 60.0 (1) | **wrong answer** "
                                + "| 8.00× | > 30.0× | – |")
                .contains("| **4.00×** | **> 30.0×** | **–** |");
    }

    @Test
    void aLowerBoundCanMeetATargetButNeverMissIt() {
        for (Workload workload : times.workloads().in(Workload.Group.AGGREGATES)) {
            add(workload.name(), "mpc", Outcome.FINISHED, 1000);
            add(workload.name(), "flink-2.3", Outcome.CAPPED, 20_000);
            add(workload.name(), "spark", Outcome.CAPPED, 20_000);
            add(workload.name(), "duckdb", Outcome.FINISHED, 9000);
        }

        assertThat(TargetTable.of(times))
                .contains("| Flink SQL ÷ ours | ≥ 30× | > 20.0× | undecided |")
                .contains("| Spark ÷ ours | ≥ 15× | > 20.0× | met |")
                .contains("| DuckDB ÷ ours | ≥ 10× | 9.00× | **missed** |");
    }

    @Test
    void aTargetIsNotMetWhileAWorkloadIsLacking() {
        add("tpch-q3", "mpc", Outcome.FINISHED, 1000);
        add("tpch-q3", "flink-2.3", Outcome.FINISHED, 2000);

        assertThat(TargetTable.of(times))
                .contains("the worst (1 of 4) | Flink SQL ÷ ours | ≥ 0.91× | 2.00× | undecided |");
    }

    @Test
    void aDocumentKeepsAllButTheNamedPart() {
        Document page = new Document("a\n<!-- begin x -->\nold\n<!-- end x -->\nb");

        assertThat(page.with("x", "new").text())
                .isEqualTo("a\n<!-- begin x -->\nnew\n\n<!-- end x -->\nb");
        assertThatIllegalArgumentException().isThrownBy(() -> page.with("y", "new"));
    }

    private void add(String workload, String engine, Outcome outcome, long millis) {
        runs.add(new Run(workload, engine, outcome, millis, millis, 0, "", Map.of(), null));
    }
}
