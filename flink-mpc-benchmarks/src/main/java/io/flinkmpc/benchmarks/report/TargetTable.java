package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Cell;
import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Overhead;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Targets;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workload.Group;
import java.util.List;
import java.util.Optional;

/** Each target for time, with what was measured and whether that meets it. */
public final class TargetTable {
    private final Times times;
    private final MarkdownTable table =
            new MarkdownTable(
                    List.of("workloads", "ratio"), List.of("target", "measured", "verdict"));

    private TargetTable(Times times) {
        this.times = times;
    }

    /** The table as Markdown. */
    public static String of(Times times) {
        TargetTable targets = new TargetTable(times);
        for (Kind peer : Times.PEERS) {
            targets.mean(Group.LISTINGS, peer, Targets.listings(peer));
        }
        targets.each(Group.LISTINGS, Kind.FLINK, 1);
        targets.each(Group.LISTINGS, Kind.SPARK, 1);
        for (Kind peer : Times.PEERS) {
            targets.each(Group.AGGREGATES, peer, Targets.aggregates(peer));
        }
        targets.each(Group.EASY, Kind.FLINK, 1 / 1.1);
        targets.wholeProcess("line3-two-sided", 2);
        targets.wholeProcess("line3-wiki-vote", 1.5);
        targets.wholeProcess("paths3-enron", 20);
        targets.overhead(1 / 1.5);
        return targets.table.toString();
    }

    private void mean(Group group, Kind peer, double target) {
        List<Speedup> speedups = times.speedups(group, peer);
        row(
                Times.title(group) + ", geometric mean" + coverage(group, speedups),
                Times.title(peer) + " ÷ ours",
                target,
                Speedup.geometricMean(speedups).stream().toList(),
                isComplete(group, speedups));
    }

    private void each(Group group, Kind peer, double target) {
        List<Speedup> speedups = times.speedups(group, peer);
        row(
                Times.title(group) + ", the worst" + coverage(group, speedups),
                Times.title(peer) + " ÷ ours",
                target,
                speedups,
                isComplete(group, speedups));
    }

    private void wholeProcess(String name, double target) {
        Workload workload = times.workloads().select(List.of(name)).get(0);
        Optional<Speedup> speedup =
                Speedup.of(
                        times.cell(workload, Engine.MPC),
                        List.of(times.cell(workload, Engine.FLINK_1)),
                        Run::processMillis);
        String ratio = Engine.FLINK_1.title() + " ÷ ours, whole process";
        row(workload.title(), ratio, target, speedup.stream().toList(), true);
    }

    private void overhead(double target) {
        Optional<Speedup> speedup =
                Speedup.of(
                        overhead(Overhead.COMMAND),
                        List.of(overhead(Overhead.EMPTY_JOB)),
                        Run::processMillis);
        String ratio = "empty Flink job ÷ ours, whole process";
        row("three 10-row files", ratio, target, speedup.stream().toList(), true);
    }

    private Cell overhead(Overhead program) {
        return Cell.of(times.runs(), Overhead.WORKLOAD, program.label());
    }

    private boolean isComplete(Group group, List<Speedup> speedups) {
        return speedups.size() == times.workloads().in(group).size();
    }

    private String coverage(Group group, List<Speedup> speedups) {
        return isComplete(group, speedups)
                ? ""
                : " (%d of %d)".formatted(speedups.size(), times.workloads().in(group).size());
    }

    private void row(
            String subject, String ratio, double target, List<Speedup> found, boolean complete) {
        String verdict = found.isEmpty() ? "not measured" : Speedup.verdict(found, target);
        table.row(
                List.of(subject, ratio),
                List.of(
                        "≥ " + Figures.significant(target).replaceAll("\\.0+$", "") + "×",
                        Speedup.text(Speedup.least(found)),
                        verdict.equals("met") && !complete ? "undecided" : verdict));
    }
}
