package io.flinkmpc.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.benchmarks.runs.ResultsFile;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Run.Outcome;
import java.nio.file.Path;
import java.util.Map;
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

    private int fill(int runs, boolean redo, String engine, Outcome outcome, long millis)
            throws Exception {
        CellFiller cells = new CellFiller(results, runs, redo);
        Run run = new Run("query", engine, outcome, millis, millis, 0, "", Map.of(), null);
        cells.fill("query", engine, millis, () -> run);
        return cells.exitStatus();
    }
}
