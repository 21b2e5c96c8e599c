package io.flinkmpc.benchmarks.report;

import io.flinkmpc.benchmarks.runs.Run;
import io.flinkmpc.benchmarks.runs.Setup;
import io.flinkmpc.benchmarks.workloads.Workloads;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parts of the page that show time: in each, a table for every setup that has results. */
public record TimeSections(Workloads workloads, List<Run> runs) {
    /** The parallelism that the page opens with: that of a small cluster. */
    private static final int FIRST_WORKERS = 16;

    /** A chart of fewer workloads shows nothing that its table does not. */
    private static final int LEAST_CHARTED = 7;

    /** Job times under a heading for each setup, with its chart. */
    public String jobTimes() {
        return joined(
                setups().filter(times -> !times.measured().isEmpty()).map(TimeSections::section));
    }

    /** The charts that {@link #jobTimes} shows, as SVG by file name. */
    public Map<String, String> charts() {
        return setups().filter(TimeSections::hasChart)
                .collect(Collectors.toMap(TimeSections::chartName, TimeChart::of));
    }

    /** Whole-process time and peak memory. */
    public String processes() {
        return captioned(TimeTables::processes);
    }

    /** Job time of the paper's own algorithms. */
    public String forced() {
        return captioned(TimeTables::forced);
    }

    /** Job time and peak memory at two sizes of input. */
    public String scaling() {
        return captioned(TimeTables::scaling);
    }

    /** The whole-process cost of a query over next to no data. */
    public String overhead() {
        return new TimeTables(new Times(workloads, runs, Setup.SMALLEST)).overhead();
    }

    /** The machines that the runs were made on, and any setting that was changed. */
    public String conditions() {
        Stream<String> machines = runs.stream().map(run -> "Measured on " + run.machine());
        Stream<String> changes =
                runs.stream().filter(run -> !run.overrides().isEmpty()).map(TimeSections::change);
        return Stream.concat(machines, changes)
                .distinct()
                .map(sentence -> sentence + ".")
                .collect(Collectors.joining("\n"));
    }

    private static String change(Run run) {
        return "`%s` ran `%s` at p = %d with `%s`"
                .formatted(
                        run.engine(),
                        run.workload(),
                        run.setup().workers(),
                        new TreeMap<>(run.overrides()));
    }

    private Stream<Times> setups() {
        return runs.stream()
                .map(Run::setup)
                .distinct()
                .sorted(
                        Comparator.comparing((Setup setup) -> setup.workers() < FIRST_WORKERS)
                                .thenComparingInt(Setup::workers)
                                .thenComparing(setup -> !setup.sharedProcess()))
                .map(setup -> new Times(workloads, runs, setup));
    }

    private static String section(Times times) {
        String chart =
                hasChart(times)
                        ? "![Job time of each engine at %s](images/%s)\n\n"
                                .formatted(times.title(), chartName(times))
                        : "";
        return "### " + times.title() + "\n\n" + chart + new TimeTables(times).jobTimes();
    }

    private static boolean hasChart(Times times) {
        return times.measured().size() >= LEAST_CHARTED;
    }

    private static String chartName(Times times) {
        Setup setup = times.setup();
        return "job-times-p" + setup.workers() + (setup.sharedProcess() ? "-shared" : "") + ".svg";
    }

    private String captioned(Function<TimeTables, String> table) {
        return joined(
                setups().map(times -> times.title() + ":\n\n" + table.apply(new TimeTables(times)))
                        .filter(text -> !text.endsWith(MarkdownTable.EMPTY)));
    }

    private static String joined(Stream<String> parts) {
        return parts.reduce((one, next) -> one + "\n\n" + next).orElse(MarkdownTable.EMPTY);
    }
}
