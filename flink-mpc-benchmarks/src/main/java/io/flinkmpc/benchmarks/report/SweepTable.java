package io.flinkmpc.benchmarks.report;

import io.flinkmpc.Algorithm;
import io.flinkmpc.benchmarks.sweep.Point;
import io.flinkmpc.benchmarks.sweep.Sweep;
import java.util.ArrayList;
import java.util.List;

/** The points of the sweep that also ran as Flink jobs, beside the in-process runner's. */
public final class SweepTable {
    private SweepTable() {}

    /** The table as Markdown. */
    public static String of(List<Point> points) {
        List<Integer> sizes =
                points.stream()
                        .filter(Point::onFlink)
                        .map(Point::workers)
                        .distinct()
                        .sorted()
                        .toList();
        List<String> headings = new ArrayList<>();
        sizes.forEach(
                p -> headings.addAll(List.of("p = " + p + ", runner", "p = " + p + ", Flink")));
        MarkdownTable table = new MarkdownTable(List.of("algorithm"), headings);
        for (Algorithm algorithm : sizes.isEmpty() ? List.<Algorithm>of() : Sweep.ALGORITHMS) {
            List<String> loads = new ArrayList<>();
            for (int workers : sizes) {
                loads.add(load(points, Sweep.checked(workers, algorithm, false)));
                loads.add(load(points, Sweep.checked(workers, algorithm, true)));
            }
            table.row(List.of("`" + algorithm.label() + "`"), loads);
        }
        return table.toString();
    }

    private static String load(List<Point> points, Sweep.Trial trial) {
        return points.stream()
                .filter(trial::gave)
                .map(point -> Figures.count(point.peakLoad()))
                .findFirst()
                .orElse(MarkdownTable.ABSENT);
    }
}
