package io.flinkmpc.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TablesTest {
    private final List<Run> runs = new ArrayList<>();
    private final TimeSections page =
            new TimeSections(new Workloads(Path.of("absent"), false), runs);
    private Setup setup = Setup.SMALLEST;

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

        assertThat(page.jobTimes())
                .contains(
                        "| 2.00 (3) | > 60.0 (1) | 16.0 (1) | > 60.0 (1) | **wrong answer** "
                                + "| 8.00× | > 30.0× | – |")
                .contains("| **4.00×** | **> 30.0×** (1 of 2) | **–** |");
    }

    @Test
    void eachSetupHasItsOwnTableOfWhatWasMeasured() {
        add("tpch-q3", "mpc", Outcome.FINISHED, 1000);
        add("tpch-q3", "duckdb", Outcome.FINISHED, 500);
        setup = new Setup(16, true);
        add("tpch-q3", "mpc", Outcome.FINISHED, 2000);
        add("tpch-q3", "flink-1.20", Outcome.FINISHED, 6000);

        assertThat(page.jobTimes())
                .isEqualTo(
                        """
                        ### p = 16, a process for each group

                        | workload | flink-mpc | Flink SQL 1.20 | Flink SQL ÷ ours |
                        |---|--:|--:|--:|
                        | TPC-H Q3 | 2.00 (1) | 6.00 (1) | 3.00× |

                        ### p = 2, a process for each run

                        | workload | flink-mpc | DuckDB | DuckDB ÷ ours |
                        |---|--:|--:|--:|
                        | TPC-H Q3 | 1.00 (1) | 0.50 (1) | 0.50× |""");
        assertThat(page.processes()).contains("p = 2").doesNotContain("p = 16");
    }

    @Test
    void marksATimeInWhichFlinkRanAJoin() {
        runs.add(
                new Run(
                        "tpch-q13",
                        "mpc",
                        setup,
                        Outcome.FINISHED,
                        1000,
                        0,
                        0,
                        true,
                        "",
                        Map.of(),
                        null));

        assertThat(page.jobTimes()).contains("| TPC-H Q13 | 1.00 (1) † |");
    }

    @Test
    void aDocumentKeepsAllButTheNamedPart() {
        Document page = new Document("a\n<!-- begin x -->\nold\n<!-- end x -->\nb");

        assertThat(page.with("x", "new").text())
                .isEqualTo("a\n<!-- begin x -->\nnew\n\n<!-- end x -->\nb");
        assertThatIllegalArgumentException().isThrownBy(() -> page.with("y", "new"));
    }

    private void add(String workload, String engine, Outcome outcome, long millis) {
        runs.add(
                new Run(
                        workload, engine, setup, outcome, millis, millis, 0, false, "", Map.of(),
                        null));
    }
}
