package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Overhead;
import io.flinkmpc.benchmarks.runs.RunSet;
import io.flinkmpc.benchmarks.sessions.Request.Kind;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workload.Group;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables of time and memory in one setup. */
public record TimeTables(Times times) {
    private static final List<String> WORKLOAD = List.of("workload");

    /** Job time of every engine, and how many times longer each peer takes. */
    public String jobTimes() {
        List<Engine> engines = times.engines();
        List<String> headings = new ArrayList<>(titles(engines));
        times.peers().forEach(peer -> headings.add(Times.title(peer) + " ÷ ours"));
        MarkdownTable table = new MarkdownTable(WORKLOAD, headings);
        for (Group group : Times.GROUPS) {
            for (Workload workload : times.measured(group)) {
                List<String> cells = cells(workload, engines, Figures::jobTime);
                times.peers()
                        .forEach(peer -> cells.add(Speedup.text(times.speedup(workload, peer))));
                table.row(List.of(workload.title()), cells);
            }
            if (times.measured(group).size() > 1 && !times.peers().isEmpty()) {
                List<String> means = new ArrayList<>(Collections.nCopies(engines.size(), ""));
                times.peers().forEach(peer -> means.add(mean(group, peer)));
                table.row(List.of("**" + Times.title(group) + ", geometric mean**"), means);
            }
        }
        return table.toString();
    }

    /** Says how many rows it is the mean of, if some have no ratio. */
    private String mean(Group group, Kind peer) {
        List<Speedup> speedups = times.speedups(group, peer);
        int rows = times.measured(group).size();
        return "**%s**".formatted(Speedup.text(Speedup.geometricMean(speedups)))
                + (speedups.isEmpty() || speedups.size() == rows
                        ? ""
                        : " (%d of %d)".formatted(speedups.size(), rows));
    }

    /** Whole-process time and peak memory of every engine. */
    String processes() {
        List<Engine> needed = times.setup().sharedProcess() ? List.of() : times.engines();
        return byWorkload(times.engines(), needed, Figures::process);
    }

    /** Job time of the paper's own algorithms beside that of {@code auto}. */
    String forced() {
        List<Engine> forced = List.of(Engine.MPC_OUTPUT_OPTIMAL, Engine.MPC_INSTANCE_OPTIMAL);
        List<Engine> shown = Stream.concat(Stream.of(Engine.MPC), forced.stream()).toList();
        return byWorkload(shown, forced, Figures::jobTime);
    }

    /** Job time and peak memory at two sizes of input. */
    String scaling() {
        MarkdownTable table =
                new MarkdownTable(List.of("workload", "input"), titles(times.engines()));
        for (List<String> names : Workloads.TENFOLD) {
            List<Workload> pair = times.workloads().select(names);
            if (pair.stream().allMatch(times::isMeasured)) {
                for (Workload workload : pair) {
                    table.row(
                            List.of(workload.title(), workload.equals(pair.get(0)) ? "1×" : "10×"),
                            cells(workload, times.engines(), Figures::jobAndMemory));
                }
            }
        }
        return table.toString();
    }

    /** The whole-process cost of a query over next to no data. */
    String overhead() {
        MarkdownTable table =
                new MarkdownTable(List.of("program"), List.of("seconds / GiB (runs)"));
        for (Overhead program : Overhead.values()) {
            RunSet cell =
                    RunSet.of(times.runs(), Overhead.WORKLOAD, program.label(), times.setup());
            if (!cell.runs().isEmpty()) {
                table.row(
                        List.of(program.title()),
                        List.of(Figures.process(cell) + Figures.runs(cell)));
            }
        }
        return table.toString();
    }

    /** A row for each workload that one of the {@code needed} engines has run. */
    private String byWorkload(
            List<Engine> shown, List<Engine> needed, Function<RunSet, String> text) {
        MarkdownTable table = new MarkdownTable(WORKLOAD, titles(shown));
        for (Group group : Times.GROUPS) {
            for (Workload workload : times.measured(group)) {
                if (needed.stream().anyMatch(one -> !times.cell(workload, one).runs().isEmpty())) {
                    table.row(List.of(workload.title()), cells(workload, shown, text));
                }
            }
        }
        return table.toString();
    }

    private List<String> cells(
            Workload workload, List<Engine> engines, Function<RunSet, String> text) {
        return engines.stream()
                .map(engine -> text.apply(times.cell(workload, engine)))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private static List<String> titles(List<Engine> engines) {
        return engines.stream().map(Engine::title).toList();
    }
}
