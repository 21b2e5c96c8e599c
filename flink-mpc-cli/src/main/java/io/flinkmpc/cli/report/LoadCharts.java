package io.flinkmpc.cli.report;

import io.flinkmpc.LoadReport;
import io.flinkmpc.core.bounds.Bound;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The charts of a run. Scales are common to all runs of the page, so that they compare by eye. */
final class LoadCharts {
    private static final int WIDTH = 560;
    private static final int LEFT = 190;
    private static final int PLOT = 280;
    private static final int LABEL_ROOM = 28;
    private static final int ROW = 18;
    private static final int BASELINE = 13;
    private static final int OUTPUT_HEIGHT = 70;
    private static final int LEGEND_STEPS = 20;
    private static final String ACCENT = "#1f6fb2";
    private static final String MUTED = "#b9c4cf";

    /** Keeps rounding from opening white seams between narrow cells. */
    private static final double OVERLAP = 0.05;

    /** From no load to the largest, evenly spaced and steadily darker. */
    private static final int[] HEAT = {0xf6f8fa, 0xfed976, 0xfd8d3c, 0xe31a1c, 0x67001f};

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

    void heatMap(LoadReport report) {
        int bottom = ROW * (report.rounds().size() + 1);
        page.openSvg("Tuples received by round and worker", WIDTH, bottom + ROW + 8);
        workerAxis(report, BASELINE);
        page.label("busiest", WIDTH, BASELINE, "end dim");
        double cell = (double) PLOT / report.workers();
        for (int index = 0; index < report.rounds().size(); index++) {
            LoadReport.Round round = report.rounds().get(index);
            int top = ROW * (index + 1);
            page.label((index + 1) + ". " + round.name(), LABEL_ROOM, 0, top + BASELINE, "");
            for (int worker = 0; worker < round.received().size(); worker++) {
                double tuples = round.received().get(worker).doubleValue();
                String bytes = Markup.number(round.bytes().get(worker).doubleValue());
                String tooltip =
                        "worker %s: %s tuples, %s bytes"
                                .formatted(worker, Markup.number(tuples), bytes);
                String colour = heat(tuples / largestLoad);
                page.box(LEFT + worker * cell, top, cell + OVERLAP, ROW - 2, colour, tooltip);
            }
            String style = round.load() == report.peakLoad() ? "end strong" : "end";
            page.label(Markup.number((double) round.load()), WIDTH, top + BASELINE, style);
        }
        legend(bottom + 6);
        page.close();
    }

    private void legend(int top) {
        double step = (double) PLOT / LEGEND_STEPS;
        for (int index = 0; index < LEGEND_STEPS; index++) {
            double share = index / (LEGEND_STEPS - 1.0);
            String tuples = Markup.number(share * largestLoad);
            page.box(LEFT + index * step, top + 5, step, 7, heat(share), tuples);
        }
        page.label("scale: 0", LEFT - 6, top + BASELINE, "end dim");
        page.label(Markup.number(largestLoad), LEFT + PLOT + 6, top + BASELINE, "dim");
    }

    void output(LoadReport report) {
        int bottom = OUTPUT_HEIGHT + 8;
        page.openSvg("Result rows by worker", WIDTH, bottom + ROW);
        double cell = (double) PLOT / report.workers();
        double gap = cell >= 4 ? 1 : -OVERLAP;
        for (int worker = 0; worker < report.emitted().size(); worker++) {
            double rows = report.emitted().get(worker).doubleValue();
            double height = OUTPUT_HEIGHT * rows / largestOutput;
            String tooltip = "worker " + worker + ": " + Markup.number(rows) + " rows";
            page.box(LEFT + worker * cell, bottom - height, cell - gap, height, ACCENT, tooltip);
        }
        double mean = (double) report.out() / report.workers();
        double level = bottom - OUTPUT_HEIGHT * mean / largestOutput;
        page.element("path", "", "class", "mean", "d", "M" + LEFT + " " + level + "h" + PLOT);
        page.label("mean " + Markup.number(mean), LEFT - 6, level + 4, "end");
        double most = report.emitted().stream().mapToDouble(Long::doubleValue).max().orElse(0);
        double peak = bottom - OUTPUT_HEIGHT * most / largestOutput;
        page.label(Markup.number(most), WIDTH, peak + 4, "end strong");
        workerAxis(report, bottom + BASELINE);
        page.close();
    }

    void againstBounds(LoadReport report) {
        bars("Measured load and bounds", loads(report), "measured peak load", longestBar);
    }

    void predictions(LoadReport report) {
        Map<String, Double> predicted = report.predictedLoads();
        bars(
                "Predicted loads",
                predicted,
                report.algorithm(),
                largest(predicted.values().stream()));
    }

    private void bars(String description, Map<String, Double> values, String marked, double scale) {
        page.openSvg(description, WIDTH, ROW * values.size());
        int top = 0;
        for (Map.Entry<String, Double> bar : values.entrySet()) {
            boolean strong = bar.getKey().equals(marked);
            String value = Markup.number(bar.getValue());
            double length = bar.getValue() < scale ? PLOT * bar.getValue() / scale : PLOT;
            page.label(bar.getKey(), LABEL_ROOM, 0, top + BASELINE, strong ? "strong" : "");
            page.box(LEFT, top + 2, Math.max(1, length), ROW - 5, strong ? ACCENT : MUTED, value);
            page.label(value, WIDTH, top + BASELINE, strong ? "end strong" : "end");
            top += ROW;
        }
        page.close();
    }

    private void workerAxis(LoadReport report, int baseline) {
        page.label("worker 0", LEFT, baseline, "dim");
        if (report.workers() > 1) {
            page.label(Integer.toString(report.workers() - 1), LEFT + PLOT, baseline, "end dim");
        }
    }

    private static Map<String, Double> loads(LoadReport report) {
        Map<String, Double> loads = new LinkedHashMap<>();
        loads.put("measured peak load", (double) report.peakLoad());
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

    private static String heat(double share) {
        double position = share * (HEAT.length - 1);
        int stop = Math.min((int) position, HEAT.length - 2);
        int colour = 0;
        for (int shift = 0; shift <= 16; shift += 8) {
            int from = (HEAT[stop] >> shift) & 0xff;
            int to = (HEAT[stop + 1] >> shift) & 0xff;
            colour |= (int) Math.round(from + (to - from) * (position - stop)) << shift;
        }
        return "#%06x".formatted(colour);
    }
}
