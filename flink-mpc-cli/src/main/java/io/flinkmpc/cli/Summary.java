package io.flinkmpc.cli;

import io.flinkmpc.Imbalance;
import io.flinkmpc.LoadReport;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.report.HtmlReport;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Load reports as a few lines of text. */
final class Summary {
    private Summary() {}

    /** What a run gave and cost. */
    static String of(long rows, LoadReport report) {
        String result = format("%,d %s in %s", rows, rows == 1 ? "row" : "rows", time(report));
        return report.rounds().isEmpty()
                ? result + "; Flink ran the whole query"
                : result + "\n" + details(report);
    }

    /** The report's own summary, then its plan and load. */
    static String details(LoadReport report) {
        String bounds =
                loadBounds(report).stream()
                        .map(bound -> format("%s %,.0f", bound.getKey(), bound.getValue()))
                        .collect(Collectors.joining(", "));
        return String.join(
                "\n",
                "  " + String.join("\n  ", report.summary()),
                format(
                        "  plan     %s query, %s, p = %d, %d %s",
                        report.queryClass(),
                        report.algorithm(),
                        report.workers(),
                        report.rounds().size(),
                        report.rounds().size() == 1 ? "round" : "rounds"),
                format(
                        "  load     %,d at peak, %,d over all rounds; bounds: %s",
                        report.peakLoad(), report.pathLoad(), bounds));
    }

    /** Runs on one input, side by side, above the bounds of the last. */
    static String compare(List<HtmlReport.Run> titled) {
        StringBuilder text = new StringBuilder(format("%-34s", ""));
        titled.forEach(run -> text.append(format("%16s", run.title())));
        text.append('\n');
        List<LoadReport> runs = titled.stream().map(HtmlReport.Run::report).toList();
        row(text, "algorithm", runs, LoadReport::algorithm);
        row(text, "result rows", runs, run -> format("%,d", run.out()));
        row(text, "rounds", runs, run -> format("%d", run.rounds().size()));
        row(text, "peak load (one worker, one round)", runs, run -> format("%,d", run.peakLoad()));
        row(text, "sum of the peaks of all rounds", runs, run -> format("%,d", run.pathLoad()));
        row(text, "total load (one worker)", runs, run -> format("%,d", run.totalLoad()));
        row(text, "busiest worker's rows / mean", runs, Summary::balance);
        text.append("\nThe paper's bounds on the load, with constant 1:\n");
        for (Map.Entry<String, Double> bound : loadBounds(runs.get(runs.size() - 1))) {
            String meaning = Bound.byKey(bound.getKey()).orElseThrow().description();
            text.append(format("  %-14s%,10.0f  %s\n", bound.getKey(), bound.getValue(), meaning));
        }
        return text.toString();
    }

    private static void row(
            StringBuilder text,
            String title,
            List<LoadReport> runs,
            Function<LoadReport, String> value) {
        text.append(format("%-34s", title));
        runs.forEach(run -> text.append(format("%16s", value.apply(run))));
        text.append('\n');
    }

    private static List<Map.Entry<String, Double>> loadBounds(LoadReport report) {
        return report.bounds().entrySet().stream()
                .filter(
                        entry ->
                                Bound.byKey(entry.getKey())
                                        .filter(bound -> bound.kind() == Bound.Kind.LOAD)
                                        .isPresent())
                .toList();
    }

    private static String balance(LoadReport report) {
        return format("%.2fx", Imbalance.ofResults(report).ratio());
    }

    private static String time(LoadReport report) {
        return format("%.1f s", report.jobMillis() / 1000.0);
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
