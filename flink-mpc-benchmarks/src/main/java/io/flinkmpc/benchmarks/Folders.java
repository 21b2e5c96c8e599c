package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.runs.Checkout;
import io.flinkmpc.benchmarks.runs.OnOffRun;
import io.flinkmpc.benchmarks.runs.ResultsFile;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.sweep.Point;
import io.flinkmpc.benchmarks.workloads.Store;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.nio.file.Path;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** The options that say where data and results are. */
final class Folders {
    final Checkout checkout = Checkout.current();

    @Option(
            names = "--public-data",
            paramLabel = "DIR",
            description = "Holds snap/, openflights/ and tpcds/. Default: ../shared/data.")
    Path publicData = checkout.home().resolveSibling("shared/data");

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Keeps generated data. Default: flink-mpc-benchmarks/target/data.")
    Path data = checkout.module("target/data");

    @Option(
            names = "--results",
            paramLabel = "DIR",
            description = "Keeps results. Default: flink-mpc-benchmarks/results.")
    @Nullable
    Path results;

    @Option(
            names = "--tiny",
            description = "Use tiny inputs, to see that the engines work; results go to target/.")
    boolean tiny;

    Workloads workloads() {
        return new Workloads(publicData, tiny);
    }

    Store store() {
        return new Store(data);
    }

    /** Keeps the results of a trial apart from the published ones, unless a folder was named. */
    void divertResults(String trial) {
        if (results == null) {
            results = checkout.module("target/" + trial + "-results");
        }
    }

    ResultsFile<Run> times() {
        return new ResultsFile<>(result("times.jsonl"), Run.class);
    }

    ResultsFile<OnOffRun> onOff() {
        return new ResultsFile<>(result("on-off.jsonl"), OnOffRun.class);
    }

    ResultsFile<Run> skew() {
        return new ResultsFile<>(result("skew.jsonl"), Run.class);
    }

    ResultsFile<Point> sweep() {
        return new ResultsFile<>(result("sweep.jsonl"), Point.class);
    }

    private Path result(String name) {
        if (results != null) {
            return results.resolve(name);
        }
        return checkout.module(tiny ? "target/tiny-results" : "results").resolve(name);
    }
}
