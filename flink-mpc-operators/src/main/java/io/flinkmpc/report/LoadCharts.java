package io.flinkmpc.report;

import io.flinkmpc.Imbalance;
import io.flinkmpc.LoadReport;
import io.flinkmpc.Units;
import io.flinkmpc.core.bounds.Bound;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * The charts of a run. Length is load, on scales that are common to all runs of the page. Red is
 * only for a worker that {@link Imbalance} calls overloaded.
 */
final class LoadCharts {
    private static final String EVEN = "#1f6fb2";
    private static final String OVERLOADED = "#d7261e";
    private static final String MUTED = "#b9c4cf";

    private static final int WIDTH = 280;
    private static final int ROUND_HEIGHT = 26;
    private static final int OUTPUT_HEIGHT = 56;
    private static final int BAR_HEIGHT = 12;

    /** The part of a worker's width that is left blank, while workers are few enough for gaps. */
    private static final double GAP = 0.1;

    private static final int MOST_WITH_GAPS = 64;

    private final Markup page;
    private final double largestLoad;
    private final double largestOutput;
    private final double longestBar;

    LoadCharts(Markup page, List<LoadReport> reports) {
        this.page = page;
        this.largestLoad = largest(reports.stream().map(LoadReport::peakLoad));
        this.largestOutput = largest(reports.stream().flatMap(run -> run.emitted().stream()));
        this.longestBar = largest(reports.stream().flatMap(run -> loads(run).values().stream()));
    }

    /** Whether a bound counts a worker's tuples, and so belongs on the axis of the load. */
    static boolean isLoad(String key) {
        return Bound.byKey(key).map(bound -> bound.kind() == Bound.Kind.LOAD).orElse(true);
    }

    /** A line for each round that got anything, and one for all the others. */
    void rounds(LoadReport report) {
        page.openTable("rounds", 2, List.of("round", "tuples", "busiest", "CPU"));
        List<Integer> idle = new ArrayList<>();
        for (int number = 1; number <= report.rounds().size(); number++) {
            LoadReport.Round round = report.rounds().get(number - 1);
            if (round.load() == 0) {
                idle.add(number);
            } else {
                round(number, round);
            }
        }
        if (!idle.isEmpty()) {
            String text =
                    (idle.size() == 1 ? "Round " : "Rounds ") + ranges(idle) + " got nothing.";
            page.open("tr").element("td", text, "colspan", 4, "class", "note").close();
        }
        page.close();
    }

    private void round(int number, LoadReport.Round round) {
        Imbalance tuples = Imbalance.ofTuples(round);
        Imbalance time = Imbalance.ofTime(round);
        page.open("tr").element("td", number + ". " + round.name()).open("td");
        byWorker(
                "Tuples received by worker",
                round.received(),
                largestLoad,
                ROUND_HEIGHT,
                worker -> tuples.overloads(worker) || time.overloads(worker),
                worker ->
                        "%s tuples, %s, %s"
                                .formatted(
                                        Units.number(round.received().get(worker).doubleValue()),
                                        Units.bytes(round.bytes().get(worker)),
                                        Units.time(round.cpuMillis().get(worker))));
        page.close()
                .numberCell(Units.number((double) round.load()))
                .numberCell(Units.time(time.total()))
                .close();
    }

    /** Such as {@code 2, 4–8}. */
    private static String ranges(List<Integer> ascending) {
        StringJoiner text = new StringJoiner(", ");
        int first = 0;
        for (int last = 0; last < ascending.size(); last++) {
            if (last + 1 == ascending.size() || ascending.get(last + 1) > ascending.get(last) + 1) {
                text.add(ascending.get(first) + (first == last ? "" : "–" + ascending.get(last)));
                first = last + 1;
            }
        }
        return text.toString();
    }

    void output(LoadReport report) {
        Imbalance rows = Imbalance.ofResults(report);
        if (rows.total() < rows.negligible()) {
            page.element(
                    "p",
                    report.out() == 0
                            ? "There are no rows."
                            : "There are too few rows for their balance to matter.",
                    "class",
                    "note");
            return;
        }
        byWorker(
                "Result rows by worker",
                report.emitted(),
                largestOutput,
                OUTPUT_HEIGHT,
                rows::overloads,
                worker -> Units.number(report.emitted().get(worker).doubleValue()) + " rows");
        page.element(
                "p",
                String.format(
                        Locale.ROOT,
                        "The busiest gave %,d, %.2f times the mean.",
                        rows.most(),
                        rows.ratio()),
                "class",
                "note");
    }

    private void byWorker(
            String description,
            List<Long> amounts,
            double scale,
            int height,
            IntPredicate overloaded,
            IntFunction<String> tooltip) {
        page.openStrip(description, WIDTH, height);
        double step = (double) WIDTH / amounts.size();
        double width = amounts.size() <= MOST_WITH_GAPS ? step * (1 - GAP) : step;
        for (int worker = 0; worker < amounts.size(); worker++) {
            double amount = amounts.get(worker).doubleValue();
            boolean marked = overloaded.test(worker);
            double tall = amount == 0 ? 0 : Math.max(marked ? 4 : 1, height * amount / scale);
            // Among hundreds of workers, one bar would be too thin to see.
            double wide = marked ? Math.max(2, width) : width;
            page.box(
                    Math.min(worker * step, WIDTH - wide),
                    height - tall,
                    wide,
                    tall,
                    marked ? OVERLOADED : EVEN,
                    "worker " + worker + ": " + tooltip.apply(worker));
        }
        page.close();
    }

    void againstBounds(LoadReport report) {
        bars(loads(report), "measured", longestBar);
    }

    void predictions(LoadReport report) {
        Map<String, Double> predicted = report.predictedLoads();
        bars(predicted, report.algorithm(), largest(predicted.values().stream()));
    }

    private void bars(Map<String, Double> values, String marked, double scale) {
        page.open("table", "class", "bars");
        values.forEach(
                (name, value) -> {
                    boolean strong = name.equals(marked);
                    String text = Units.number(value);
                    double length = value < scale ? WIDTH * value / scale : WIDTH;
                    page.open("tr", "class", strong ? "strong" : "")
                            .element("td", name)
                            .open("td")
                            .openStrip(name, WIDTH, BAR_HEIGHT);
                    page.box(0, 0, Math.max(1, length), BAR_HEIGHT, strong ? EVEN : MUTED, text);
                    page.close().close().numberCell(text).close();
                });
        page.close();
    }

    private static Map<String, Double> loads(LoadReport report) {
        Map<String, Double> loads = new LinkedHashMap<>();
        loads.put("measured", (double) report.peakLoad());
        report.bounds().entrySet().stream()
                .filter(bound -> isLoad(bound.getKey()))
                .sorted(Map.Entry.comparingByValue())
                .forEach(bound -> loads.put(bound.getKey(), bound.getValue()));
        return loads;
    }

    private static double largest(Stream<? extends Number> values) {
        return values.mapToDouble(Number::doubleValue)
                .filter(Double::isFinite)
                .reduce(1, Math::max);
    }
}
