package io.flinkmpc.benchmarks;

import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.sessions.Answer;
import io.flinkmpc.benchmarks.workloads.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Does ahead of time what a run would otherwise do on first use. */
@Command(
        name = "prepare",
        description = "Fetch the peers, generate the data and compute the expected answers.")
final class PrepareCommand implements Callable<Integer> {
    @Option(
            names = "--workloads",
            split = ",",
            paramLabel = "NAME",
            description = "Workloads or groups. Default: all that are timed.")
    List<String> names = new ArrayList<>();

    @Option(
            names = {"-p", "--workers"},
            split = ",",
            paramLabel = "N",
            defaultValue = "2,16",
            description = "Lay the tables out for these. Default: ${DEFAULT-VALUE}.")
    List<Integer> workerCounts = new ArrayList<>();

    @Mixin Folders folders;

    @Override
    public Integer call() throws Exception {
        List<Workload> workloads =
                folders.workloads().select(names.isEmpty() ? RunCommand.TIMED_GROUPS : names);
        for (Workload workload : workloads) {
            for (Engine engine : Engine.COMPARED) {
                folders.checkout.classPath(engine, workload.dataset().parquet());
            }
            for (int workers : workerCounts) {
                folders.store().tables(workload.dataset(), new Setup(workers, false).files());
            }
            Answer answer = folders.store().expected(workload);
            System.out.printf(
                    "%-24s %6d rows, the least: %s%n",
                    workload.name(), answer.rows(), answer.first());
        }
        return 0;
    }
}
