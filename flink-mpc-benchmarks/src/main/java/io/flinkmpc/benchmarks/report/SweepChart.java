package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.sweep.Point;
import io.flinkmpc.benchmarks.sweep.Sweep;
import io.flinkmpc.core.bounds.Bounds;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Peak load against OUT/IN, in a panel for each instance and p, over the bounds of section 4.3. */
public final class SweepChart {
    private static final int PANEL_WIDTH = 440;
    private static final int PANEL_HEIGHT = 330;
    private static final int LEGEND_HEIGHT = 58;
    private static final String MIDDLE = "text-anchor='middle'";
    private static final String OUTPUT_BOUND = "stroke='#222' stroke-dasharray='7 4'";
    private static final String WORST_CASE_BOUND = "stroke='#222' stroke-dasharray='2 3'";

    private final Svg svg;
    private final List<Point> points;
    private final int workers;
    private final double in;
    private final LogAxis x;
    private final LogAxis y;

    private SweepChart(Svg svg, List<Point> points, int left, int top) {
        this.svg = svg;
        this.points = points;
        workers = points.get(0).workers();
        in = points.get(0).in();
        x =
                LogAxis.around(
                        points.stream().mapToDouble(Point::growth),
                        1.5,
                        left + 56,
                        left + PANEL_WIDTH - 12);
        y =
                LogAxis.around(
                        DoubleStream.concat(
                                DoubleStream.of(1),
                                points.stream().mapToDouble(Point::relativeLoad)),
                        1.4,
                        top + PANEL_HEIGHT - 46,
                        top + 26);
    }

    /** The chart as SVG. */
    public static String of(List<Point> all) {
        List<List<Point>> panels =
                all.stream()
                        .sorted(Comparator.comparing(Point::family).thenComparing(Point::workers))
                        .map(one -> all.stream().filter(one::sharesPanelWith).toList())
                        .distinct()
                        .toList();
        int rows = (panels.size() + 1) / 2;
        Svg svg =
                new Svg(
                        2 * PANEL_WIDTH,
                        LEGEND_HEIGHT + rows * PANEL_HEIGHT,
                        "Peak load of each algorithm on line-3 joins, against the bounds");
        legend(svg);
        for (int index = 0; index < panels.size(); index++) {
            int top = LEGEND_HEIGHT + index / 2 * PANEL_HEIGHT;
            new SweepChart(svg, panels.get(index), index % 2 * PANEL_WIDTH, top).draw();
        }
        return svg.toString();
    }

    private static void legend(Svg svg) {
        int left = 56;
        for (int index = 0; index < Sweep.ALGORITHMS.size(); index++) {
            String label = Sweep.ALGORITHMS.get(index).label();
            svg.line(left, 16, left + 24, 16, stroke(index));
            svg.label(left + 30, 20, label, "");
            left += 58 + 7 * label.length();
        }
        svg.line(56, 38, 80, 38, OUTPUT_BOUND);
        svg.label(86, 42, "IN/p + √(IN·OUT)/p", "");
        svg.line(240, 38, 264, 38, WORST_CASE_BOUND);
        svg.label(270, 42, "IN/√p", "");
        svg.dot(352, 38, 5.5, "fill='none' stroke='#222'");
        svg.label(364, 42, "the same as a Flink job", "");
    }

    private void draw() {
        double middle = (x.firstPixel() + x.lastPixel()) / 2;
        svg.label(
                middle,
                y.lastPixel() - 8,
                points.get(0).family().title() + ", p = " + workers,
                MIDDLE + " font-weight='bold'");
        regime(x.low(), 1, "OUT ≤ IN", "#f4f4f4");
        regime(1, workers, "up to p·IN", "#fff");
        regime(workers, x.high(), "beyond", "#f4f4f4");
        axes(middle);
        bound(growth -> Bounds.outputOptimal(in, growth * in, workers), OUTPUT_BOUND);
        bound(growth -> Bounds.line3WorstCase(in, workers), WORST_CASE_BOUND);
        IntStream.range(0, Sweep.ALGORITHMS.size()).forEach(this::series);
    }

    private void regime(double from, double to, String name, String colour) {
        double left = x.pixel(from);
        double width = x.pixel(to) - left;
        if (width > 0) {
            double height = y.firstPixel() - y.lastPixel();
            svg.box(left, y.lastPixel(), width, height, "fill='" + colour + "'");
            svg.label(left + width / 2, y.lastPixel() + 13, name, MIDDLE + " font-size='10'");
        }
    }

    private void axes(double middle) {
        for (double tick : x.ticks()) {
            svg.line(
                    x.pixel(tick),
                    y.firstPixel(),
                    x.pixel(tick),
                    y.firstPixel() + 4,
                    "stroke='#222'");
            svg.label(x.pixel(tick), y.firstPixel() + 17, LogAxis.text(tick), MIDDLE);
        }
        for (double tick : y.ticks()) {
            svg.line(x.firstPixel(), y.pixel(tick), x.lastPixel(), y.pixel(tick), Svg.GRID);
            svg.label(
                    x.firstPixel() - 6, y.pixel(tick) + 4, LogAxis.text(tick), "text-anchor='end'");
        }
        svg.line(x.firstPixel(), y.firstPixel(), x.lastPixel(), y.firstPixel(), "stroke='#222'");
        svg.label(middle, y.firstPixel() + 33, "OUT / IN", MIDDLE);
        svg.label(
                -(y.firstPixel() + y.lastPixel()) / 2,
                x.firstPixel() - 38,
                "peak load ÷ (IN/p)",
                MIDDLE + " transform='rotate(-90)'");
    }

    private void bound(DoubleUnaryOperator load, String style) {
        int steps = 24;
        DoubleUnaryOperator relative = growth -> load.applyAsDouble(growth) / (in / workers);
        svg.path(
                IntStream.rangeClosed(0, steps)
                        .mapToDouble(
                                step ->
                                        x.low()
                                                * Math.pow(
                                                        x.high() / x.low(), (double) step / steps))
                        .filter(growth -> relative.applyAsDouble(growth) <= y.high())
                        .mapToObj(growth -> at(growth, relative.applyAsDouble(growth)))
                        .toList(),
                style);
    }

    private void series(int index) {
        String label = Sweep.ALGORITHMS.get(index).label();
        List<Point> own =
                points.stream()
                        .filter(point -> point.algorithm().equals(label))
                        .sorted(Comparator.comparingDouble(Point::growth))
                        .toList();
        svg.path(
                own.stream()
                        .filter(point -> !point.onFlink())
                        .map(point -> at(point.growth(), point.relativeLoad()))
                        .toList(),
                stroke(index));
        for (Point point : own) {
            double[] at = at(point.growth(), point.relativeLoad());
            String colour = "'" + Svg.COLOURS.get(index) + "'";
            if (point.onFlink()) {
                svg.dot(at[0], at[1], 5.5, "fill='none' stroke=" + colour);
            } else {
                svg.dot(at[0], at[1], 2.2, "fill=" + colour);
            }
        }
    }

    private double[] at(double growth, double relativeLoad) {
        return new double[] {x.pixel(growth), y.pixel(relativeLoad)};
    }

    /** {@code auto} is a broad pale band, because it lies under the algorithm that it chose. */
    private static String stroke(int index) {
        return "stroke='%s' %s"
                .formatted(
                        Svg.COLOURS.get(index),
                        index == 0 ? "stroke-width='8' opacity='0.35'" : "stroke-width='1.6'");
    }
}
