package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Engine;
import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.RunSet;
import io.flinkmpc.benchmarks.workloads.Workload;
import io.flinkmpc.benchmarks.workloads.Workload.Group;
import java.util.List;

/** Job times as a dot for each engine, on a logarithmic axis. */
final class TimeChart {
    private static final int WIDTH = 860;
    private static final int LEFT = 240;
    private static final int TOP = 44;
    private static final int ROW = 30;

    private TimeChart() {}

    /** The chart as SVG. */
    static String of(Times times) {
        List<Group> groups =
                Times.GROUPS.stream().filter(group -> !times.measured(group).isEmpty()).toList();
        List<Workload> workloads = times.measured();
        int bottom = TOP + ROW * (groups.size() + workloads.size());
        Svg svg = new Svg(WIDTH, bottom + 46, "Job time of each engine at " + times.title());
        LogAxis axis =
                LogAxis.around(
                        workloads.stream()
                                .flatMap(
                                        one ->
                                                Engine.COMPARED.stream()
                                                        .map(e -> times.cell(one, e)))
                                .filter(RunSet::hasFigures)
                                .mapToDouble(TimeChart::seconds),
                        1.6,
                        LEFT,
                        WIDTH - 20);
        for (double tick : axis.ticks()) {
            svg.line(axis.pixel(tick), TOP, axis.pixel(tick), bottom, Svg.GRID);
            svg.label(axis.pixel(tick), bottom + 16, LogAxis.text(tick), "text-anchor='middle'");
        }
        svg.label(
                (LEFT + WIDTH) / 2.0,
                bottom + 36,
                "job time in seconds; a ring with an arrow was stopped at the cap",
                "text-anchor='middle'");
        int x = LEFT + 6;
        for (int index = 0; index < Engine.COMPARED.size(); index++) {
            if (times.engines().contains(Engine.COMPARED.get(index))) {
                svg.dot(x, 20, 5, "fill='" + Svg.COLOURS.get(index) + "'");
                svg.label(x + 10, 24, Engine.COMPARED.get(index).title(), "");
                x += 128;
            }
        }

        double y = TOP + ROW / 2.0;
        for (Group group : groups) {
            svg.label(10, y + 8, Times.title(group), "font-weight='bold'");
            y += ROW;
            for (Workload workload : times.measured(group)) {
                svg.label(LEFT - 10, y + 4, workload.title(), "text-anchor='end'");
                svg.line(LEFT, y, WIDTH - 20, y, Svg.GRID);
                for (int index = 0; index < Engine.COMPARED.size(); index++) {
                    // Each peer has its own height, so that equal times do not hide each other.
                    double lift = index == 0 ? 0 : 4 * (index - 2.5);
                    RunSet cell = times.cell(workload, Engine.COMPARED.get(index));
                    if (cell.hasFigures()) {
                        mark(svg, cell, axis.pixel(seconds(cell)), y + lift, index);
                    }
                }
                y += ROW;
            }
        }
        return svg.toString();
    }

    private static void mark(Svg svg, RunSet cell, double x, double y, int engine) {
        String colour = Svg.COLOURS.get(engine);
        if (cell.is(Run.Outcome.FINISHED)) {
            svg.dot(x, y, engine == 0 ? 6.5 : 4.5, "fill='" + colour + "'");
            return;
        }
        String stroke = "stroke='" + colour + "' stroke-width='1.6'";
        svg.dot(x, y, 4, "fill='none' " + stroke);
        svg.line(x + 4, y, x + 15, y, stroke);
        svg.line(x + 11, y - 3, x + 15, y, stroke);
        svg.line(x + 11, y + 3, x + 15, y, stroke);
    }

    private static double seconds(RunSet cell) {
        return Math.max(1, cell.median(Run::jobMillis)) / 1e3;
    }
}
