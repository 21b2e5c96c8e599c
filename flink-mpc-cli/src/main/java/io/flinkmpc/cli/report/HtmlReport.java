package io.flinkmpc.cli.report;

import io.flinkmpc.LoadReport;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** Renders the page: for each run its figures and charts, then the structure of the query. */
public final class HtmlReport {

    /** A run and the heading of its column. */
    public record Run(String title, LoadReport report) {}

    private final Markup page = new Markup();
    private final List<Run> runs;
    private final LoadCharts charts;

    private HtmlReport(List<Run> runs) {
        this.runs = List.copyOf(runs);
        this.charts = new LoadCharts(page, runs.stream().map(Run::report).toList());
    }

    /** The page of one run of a query that was planned as the given joins. */
    public static String render(String queryText, List<Rule> joins, LoadReport report) {
        return new HtmlReport(List.of(new Run("", report))).write(queryText, joins);
    }

    /** The page of several runs of one query, side by side and on common scales. */
    public static String compare(String queryText, List<Run> runs) {
        if (runs.isEmpty()) {
            throw new IllegalArgumentException("There is no run to show");
        }
        return new HtmlReport(runs).write(queryText, rulesIn(queryText));
    }

    private static List<Rule> rulesIn(String queryText) {
        try {
            return List.of(Rule.parse(queryText));
        } catch (QueryException notARule) {
            return List.of();
        }
    }

    private String write(String queryText, List<Rule> joins) {
        LoadReport first = runs.get(0).report();
        page.element("h1", "flink-mpc load report").element("pre", queryText.strip());
        page.element(
                "p",
                "%s · p = %s · IN = %s · OUT = %s"
                        .formatted(
                                first.queryClass(),
                                first.workers(),
                                Markup.number((double) first.in()),
                                String.format(Locale.ROOT, "%,d", first.out())));
        page.open("div", "class", "runs");
        runs.forEach(this::summary);
        section("Tuples received, by round and worker", charts::heatMap);
        section("Result rows, by worker", charts::output);
        section("Measured load against the bounds", this::bounds);
        section("Why this algorithm", this::choice);
        page.close();
        joins.forEach(rule -> new QueryDrawing(page, rule).draw());
        return """
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" \
        content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>flink-mpc load report</title>
        <style>%s</style></head>
        <body style="--runs:%s">%s</body></html>
        """
                .formatted(styleSheet(), runs.size(), page);
    }

    private void section(String heading, Consumer<LoadReport> content) {
        for (Run run : runs) {
            page.open("section").element("h3", heading);
            content.accept(run.report());
            page.close();
        }
    }

    private void summary(Run run) {
        LoadReport report = run.report();
        page.open("section", "class", "summary");
        page.element("h2", run.title().isEmpty() ? report.algorithm() : run.title()).open("dl");
        figure("peak load", Markup.number((double) report.peakLoad()));
        figure("sum of peaks", Markup.number((double) report.pathLoad()));
        figure("total load", Markup.number((double) report.totalLoad()));
        long busiest = report.emitted().stream().mapToLong(Long::longValue).max().orElse(0);
        double balance = (double) busiest * report.workers() / report.out();
        figure(
                "most rows ÷ mean",
                report.out() == 0 ? "no rows" : String.format(Locale.ROOT, "%.2f", balance));
        figure("rounds", Integer.toString(report.rounds().size()));
        figure("job time", String.format(Locale.ROOT, "%.1f s", report.jobMillis() / 1000.0));
        page.close().close();
    }

    private void figure(String name, String value) {
        page.open("div").element("dt", name).element("dd", value).close();
    }

    private void bounds(LoadReport report) {
        charts.againstBounds(report);
        page.open("ul", "class", "note");
        report.bounds().forEach(this::explainBound);
        report.boundNotes()
                .forEach(
                        (key, note) ->
                                page.open("li").element("b", key).text(" here: " + note).close());
        page.close();
    }

    private void explainBound(String key, double value) {
        Optional<Bound> bound = Bound.byKey(key);
        if (bound.isPresent()) {
            String shown = LoadCharts.isLoad(key) ? "" : " = " + Markup.number(value);
            page.open("li").element("b", key + shown).text(" " + bound.get().description()).close();
        }
    }

    private void choice(LoadReport report) {
        String reason = report.reason().isEmpty() ? "chosen by the caller" : report.reason();
        page.open("p").element("b", report.algorithm()).text(": " + reason).close();
        if (!report.predictedLoads().isEmpty()) {
            page.element("p", "The load predicted for each candidate:", "class", "note");
            charts.predictions(report);
        }
    }

    private static String styleSheet() {
        try (InputStream sheet = HtmlReport.class.getResourceAsStream("report.css")) {
            return new String(Objects.requireNonNull(sheet).readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
