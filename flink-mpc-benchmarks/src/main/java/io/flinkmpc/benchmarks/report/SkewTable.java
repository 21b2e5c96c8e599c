package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.RunSet;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.sessions.TaskLoad;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** What the busiest task does at p = 64, for flink-mpc and for Flink SQL. */
public final class SkewTable {
    /** The setup in which records are counted. */
    public static final Setup SETUP = new Setup(64, false);

    private SkewTable() {}

    /** The table as Markdown. */
    public static String of(Workloads workloads, List<Run> runs) {
        MarkdownTable table =
                new MarkdownTable(
                        List.of("workload", "engine"),
                        List.of(
                                "most received",
                                "sum over stages",
                                "most produced",
                                "MB shuffled",
                                "most received, Flink SQL ÷ ours",
                                "sum, Flink SQL ÷ ours",
                                "produced, Flink SQL ÷ ours"));
        Times counts = new Times(workloads, runs, SETUP);
        List<String> names = runs.stream().map(Run::workload).distinct().sorted().toList();
        for (Workload workload : workloads.select(names)) {
            String title = workload.title();
            for (Engine engine : Engine.values()) {
                RunSet cell = counts.cell(workload, engine);
                if (cell.is(Run.Outcome.FINISHED)) {
                    table.row(
                            List.of(title, name(engine, cell)), figures(counts, workload, engine));
                    title = "";
                } else if (!cell.runs().isEmpty()) {
                    table.row(
                            List.of(title, engine.title()), List.of(Figures.of(cell, () -> "cap")));
                    title = "";
                }
            }
        }
        return table.toString();
    }

    private static String name(Engine engine, RunSet cell) {
        return switch (engine) {
            case MPC -> "`auto`, which chose `" + load(cell.runs().get(0)).plan() + "`";
            default -> engine.title();
        };
    }

    private static List<String> figures(Times counts, Workload workload, Engine engine) {
        RunSet cell = counts.cell(workload, engine);
        TaskLoad load = load(cell.runs().get(0));
        List<String> figures = new ArrayList<>();
        figures.add(Figures.count(load.mostReceived()));
        long sum = load.sumOfMostReceived();
        figures.add(sum == 0 ? MarkdownTable.ABSENT : Figures.count(sum));
        figures.add(Figures.count(load.mostProduced()));
        figures.add(Figures.significant(load.bytesShuffled() / 1e6));
        RunSet flink = counts.cell(workload, Engine.FLINK_2);
        if (engine.kind() == Kind.MPC && flink.is(Run.Outcome.FINISHED)) {
            TaskLoad theirs = load(flink.runs().get(0));
            figures.add(ratio(theirs.mostReceived(), load.mostReceived()));
            figures.add(ratio(theirs.sumOfMostReceived(), load.sumOfMostReceived()));
            figures.add(ratio(theirs.mostProduced(), load.mostProduced()));
        }
        return figures;
    }

    private static String ratio(long theirs, long ours) {
        return theirs == 0 || ours == 0
                ? MarkdownTable.ABSENT
                : new Speedup((double) theirs / ours, false).toString();
    }

    private static TaskLoad load(Run run) {
        return Objects.requireNonNull(run.taskLoad(), "This run did not count records");
    }
}
