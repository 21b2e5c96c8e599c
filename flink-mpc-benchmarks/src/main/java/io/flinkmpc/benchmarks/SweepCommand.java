package io.flinkmpc.benchmarks;

import io.flinkmpc.Algorithm;
import io.flinkmpc.benchmarks.report.SweepTable;
import io.flinkmpc.benchmarks.runs.ResultsFile;
import io.flinkmpc.benchmarks.sweep.Point;
import io.flinkmpc.benchmarks.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Counts the load of each algorithm as OUT/IN and p grow. */
@Command(
        name = "sweep",
        sortOptions = false,
        description = "Count each algorithm's load on line-3 joins. Time plays no part.")
final class SweepCommand implements Callable<Integer> {
    @Option(
            names = {"-p", "--workers"},
            split = ",",
            paramLabel = "N",
            defaultValue = "16,64,1024",
            description = "Default: ${DEFAULT-VALUE}.")
    List<Integer> workerCounts = new ArrayList<>();

    @Option(names = "--algorithms", split = ",", paramLabel = "NAME", description = "Default: all.")
    List<String> names = new ArrayList<>();

    @Option(names = "--redo", description = "Replace the results of the chosen points.")
    boolean redo;

    @Mixin Folders folders;

    @Override
    public Integer call() throws Exception {
        if (workerCounts.stream().anyMatch(workers -> workers < 1)) {
            throw new IllegalArgumentException("--workers must be at least 1");
        }
        List<Algorithm> algorithms =
                names.isEmpty() ? Sweep.ALGORITHMS : names.stream().map(Algorithm::parse).toList();
        ResultsFile<Point> results = folders.sweep();
        for (int workers : workerCounts) {
            for (Algorithm algorithm : algorithms) {
                for (Sweep.Trial trial : Sweep.trials(workers, algorithm)) {
                    if (redo || results.read().stream().noneMatch(trial::gave)) {
                        Point point = trial.run();
                        results.add(point, trial::gave);
                        System.err.println(point);
                    }
                }
            }
        }
        System.out.println(SweepTable.of(results.read()));
        return 0;
    }
}
