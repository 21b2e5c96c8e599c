package io.flinkmpc.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.benchmarks.runs.ResultsFile;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Run.Outcome;
import io.flinkmpc.benchmarks.runs.Setup;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CellFillerTest {
    private ResultsFile<Run> results;

    @BeforeEach
    void createFile(@TempDir Path folder) {
        results = new ResultsFile<>(folder.resolve("times.jsonl"), Run.class);
    }

    @Test
    void resumesWithTheRunsThatAreLacking() throws Exception {
        fill(1, false, "spark", Outcome.FINISHED, 10);
        fill(3, false, "spark", Outcome.FINISHED, 20);

        assertThat(results.read()).extracting(Run::jobMillis).containsExactly(10L, 20L, 20L);
    }

    @Test
    void redoReplacesOnlyItsOwnCell() throws Exception {
        fill(2, false, "spark", Outcome.FINISHED, 10);
        fill(1, false, "duckdb", Outcome.FINISHED, 20);
        fill(1, true, "spark", Outcome.FINISHED, 30);

        assertThat(results.read()).extracting(Run::jobMillis).containsExactly(20L, 30L);
    }

    @Test
    void aCappedCellRunsOnceUntilTheCapRises() throws Exception {
        fill(3, false, "spark", Outcome.CAPPED, 20);
        fill(3, false, "spark", Outcome.CAPPED, 10);
        assertThat(results.read()).extracting(Run::jobMillis).containsExactly(20L);

        fill(3, false, "spark", Outcome.CAPPED, 30);
        assertThat(results.read()).extracting(Run::jobMillis).containsExactly(30L);
    }

    @Test
    void aWrongAnswerFailsTheCommandAndIsTriedAgainNextTime() throws Exception {
        assertThat(fill(3, false, "mpc", Outcome.WRONG, 10)).isEqualTo(1);
        assertThat(results.read()).hasSize(1);

        assertThat(fill(1, false, "mpc", Outcome.FINISHED, 10)).isZero();
        assertThat(results.read()).extracting(Run::outcome).containsExactly(Outcome.FINISHED);
    }

    @Test
    void aNewProcessTakesOverAfterTheQueryThatEndedOne() throws Exception {
        Setup setup = new Setup(16, true);
        Map<String, Long> caps = new TreeMap<>(Map.of("a", 10L, "b", 10L, "c", 10L));
        List<List<String>> processes = new ArrayList<>();
        fill(1, false, "spark", Outcome.FINISHED, 10);

        new CellFiller(results, 2, true)
                .fill(
                        caps,
                        "spark",
                        setup,
                        due -> {
                            processes.add(due);
                            List<Run> runs = new ArrayList<>();
                            for (String name : due) {
                                boolean capped = name.equals("b");
                                Outcome outcome = capped ? Outcome.CAPPED : Outcome.FINISHED;
                                runs.add(run(name, "spark", setup, outcome, 10));
                                if (capped) {
                                    break;
                                }
                            }
                            return runs;
                        });

        assertThat(processes)
                .containsExactly(List.of("a", "b", "c"), List.of("c"), List.of("a", "c"));
        assertThat(results.read())
                .extracting(run -> run.workload() + run.setup().workers())
                .containsExactly("a2", "a16", "b16", "c16", "a16", "c16");
    }

    private int fill(int runs, boolean redo, String engine, Outcome outcome, long millis)
            throws Exception {
        CellFiller cells = new CellFiller(results, runs, redo);
        Run run = run("a", engine, Setup.SMALLEST, outcome, millis);
        cells.fill(Map.of("a", millis), engine, Setup.SMALLEST, due -> List.of(run));
        return cells.exitStatus();
    }

    private static Run run(String name, String engine, Setup setup, Outcome outcome, long millis) {
        return new Run(name, engine, setup, outcome, millis, millis, 0, false, "", Map.of(), null);
    }
}
