package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.OnOffRun;
import io.flinkmpc.benchmarks.sessions.Comparison;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** The tables of flink-mpc on beside off. */
public final class OnOffTables {
    /** Bytes that are too few to matter, whatever Flink moves. */
    private static final long FEW_BYTES = 5_000_000;

    private OnOffTables() {}

    /** Those that the runs were made on. */
    public static String machines(List<OnOffRun> runs) {
        return runs.stream()
                .map(run -> "Measured on " + run.machine() + ".")
                .distinct()
                .collect(Collectors.joining("\n"));
    }

    /** One row for each setting. */
    public static String summary(List<OnOffRun> runs) {
        MarkdownTable table =
                new MarkdownTable(
                        List.of("setting"),
                        List.of(
                                "queries",
                                "processor time, Flink ÷ ours: median",
                                "mean",
                                "worst",
                                "job time: median",
                                "stages, ours ÷ Flink: median",
                                "most",
                                "bytes in all, ours ÷ Flink",
                                "over twice the bytes",
                                "Flink stopped"));
        Map<String, List<Comparison>> bySetting = new TreeMap<>();
        runs.forEach(
                run ->
                        bySetting
                                .computeIfAbsent(run.setting(), unused -> new ArrayList<>())
                                .add(run.comparison()));
        bySetting.forEach(
                (setting, all) -> {
                    double[] cpu = sorted(all, one -> one.gain(Comparison.Side::cpuMillis));
                    double[] stages = sorted(all, one -> 1 / one.gain(Comparison.Side::stages));
                    double bytes =
                            all.stream().mapToDouble(one -> one.on().bytes()).sum()
                                    / all.stream().mapToDouble(one -> one.off().bytes()).sum();
                    long heavy =
                            all.stream()
                                    .filter(
                                            one ->
                                                    one.on().bytes()
                                                            > Math.max(
                                                                    FEW_BYTES,
                                                                    2 * one.off().bytes()))
                                    .count();
                    table.row(
                            List.of(setting),
                            List.of(
                                    Figures.count(all.size()),
                                    Figures.significant(median(cpu)),
                                    Figures.significant(
                                            Math.exp(
                                                    Arrays.stream(cpu)
                                                            .map(Math::log)
                                                            .average()
                                                            .orElseThrow())),
                                    Figures.significant(cpu[0]),
                                    Figures.significant(
                                            median(
                                                    sorted(
                                                            all,
                                                            one ->
                                                                    one.gain(
                                                                            Comparison.Side
                                                                                    ::jobMillis)))),
                                    Figures.significant(median(stages)),
                                    Figures.significant(stages[stages.length - 1]),
                                    Figures.significant(bytes),
                                    Figures.count(heavy),
                                    Figures.count(
                                            all.stream()
                                                    .filter(
                                                            one ->
                                                                    one.rows()
                                                                            == Comparison.Rows
                                                                                    .CAPPED)
                                                    .count())));
                });
        return table.toString();
    }

    /** One row for each query; a cell has our figure, then Flink's. */
    public static String byQuery(List<Comparison> comparisons) {
        MarkdownTable table =
                new MarkdownTable(
                        List.of("query"),
                        List.of(
                                "Flink ÷ ours",
                                "processor seconds",
                                "job seconds",
                                "stages",
                                "tasks",
                                "MB",
                                "note"));
        for (Comparison one : comparisons) {
            table.row(
                    List.of(one.query()),
                    List.of(
                            Figures.significant(one.gain(Comparison.Side::cpuMillis)),
                            both(one, side -> Figures.significant(side.cpuMillis() / 1e3)),
                            both(one, side -> Figures.significant(side.jobMillis() / 1e3)),
                            both(one, side -> Figures.count(side.stages())),
                            both(one, side -> Figures.count(side.tasks())),
                            both(one, side -> Figures.significant(side.bytes() / 1e6)),
                            switch (one.rows()) {
                                case SAME -> "";
                                case DIFFERENT -> "**rows differ**";
                                case CAPPED -> "Flink stopped";
                            }));
        }
        return table.toString();
    }

    private static String both(Comparison one, Function<Comparison.Side, String> figure) {
        return figure.apply(one.on()) + " / " + figure.apply(one.off());
    }

    private static double[] sorted(List<Comparison> all, ToDoubleFunction<Comparison> figure) {
        return all.stream().mapToDouble(figure).sorted().toArray();
    }

    private static double median(double[] sorted) {
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
