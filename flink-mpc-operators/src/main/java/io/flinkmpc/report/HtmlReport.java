package io.flinkmpc.report;

import io.flinkmpc.LoadReport;
import io.flinkmpc.Units;
import io.flinkmpc.core.bounds.Bound;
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
import org.apache.flink.annotation.Internal;

/** Renders the page: a summary, then for each join its hot keys, plan, charts and structure. */
@Internal
public final class HtmlReport {

    /** A run and the heading of its column. */
    public record Run(String title, LoadReport report) {}

    private static final String ROUNDS = "Rounds (an overloaded worker is red)";
    private static final String RESULTS = "Result rows by worker";
    private static final String BOUNDS = "Peak load against the paper's bounds";

    private static final int SHORT_LINES = 6;
    private static final int SHORT_LENGTH = 600;

    private final Markup page = new Markup();
    private final PlanTables tables = new PlanTables(page);

    private HtmlReport(String subject, List<String> summary) {
        page.element("h1", "flink-mpc load report")
                .element("p", String.join(" ", summary), "class", "summary");
        query(subject.strip());
    }

    /**
     * The page of one job or script, with a section for each join.
     *
     * @param subject the text of the query, or what else tells the reader which job this was
     */
    public static String render(String subject, LoadReport report) {
        HtmlReport html = new HtmlReport(subject, report.summary());
        List<LoadReport> joins = report.joins().isEmpty() ? List.of(report) : report.joins();
        for (int index = 0; index < joins.size() && !report.rounds().isEmpty(); index++) {
            html.join(
                    joins.size() == 1 ? "The join" : "Join " + (index + 1),
                    joins.get(index),
                    subject);
        }
        return html.finish();
    }

    /** The page of several runs of one rule, side by side and on common scales. */
    public static String compare(Rule rule, List<String> summary, List<Run> runs) {
        if (runs.isEmpty()) {
            throw new IllegalArgumentException("There is no run to show");
        }
        HtmlReport html = new HtmlReport(rule.toString(), summary);
        html.sizes(runs.get(0).report());
        html.page.open("div", "class", "runs", "style", "--runs:" + runs.size());
        for (Run run : runs) {
            html.page.open("section").element("h2", run.title());
            html.figures(run.report());
            html.page.close();
        }
        List<LoadReport> reports = runs.stream().map(Run::report).toList();
        LoadCharts charts = new LoadCharts(html.page, reports);
        html.section(BOUNDS, reports, report -> html.bounds(charts, report));
        html.section(RESULTS, reports, charts::output);
        html.section(ROUNDS, reports, charts::rounds);
        html.page.close();
        for (Run run : runs) {
            html.page.element("h2", run.title(), "class", "join");
            html.plan(run.report());
        }
        new QueryDrawing(html.page, rule).draw();
        return html.finish();
    }

    private void join(String title, LoadReport report, String subject) {
        page.open("article")
                .element("h2", title + ", by the algorithm " + report.algorithm(), "class", "join");
        Rule rule = report.rule();
        if (rule != null && !withoutSpace(rule.toString()).equals(withoutSpace(subject))) {
            query(rule.toString());
        }
        sizes(report);
        plan(report);
        LoadCharts charts = new LoadCharts(page, List.of(report));
        section(ROUNDS, List.of(report), charts::rounds);
        section(RESULTS, List.of(report), charts::output);
        section(
                BOUNDS,
                List.of(report),
                own -> {
                    figures(own);
                    bounds(charts, own);
                });
        if (rule != null) {
            new QueryDrawing(page, rule).draw();
        }
        page.close();
    }

    /** A long one is folded, so that it does not push the figures off the screen. */
    private void query(String text) {
        if (text.lines().count() > SHORT_LINES || text.length() > SHORT_LENGTH) {
            page.open("details").element("summary", "The query").element("pre", text).close();
        } else {
            page.element("pre", text);
        }
    }

    private static String withoutSpace(String text) {
        return text.replaceAll("\\s", "");
    }

    private void sizes(LoadReport report) {
        page.element(
                "p",
                String.format(
                        Locale.ROOT,
                        "%s query · workers: %,d · rows in: %,d · rows out: %,d",
                        report.queryClass(),
                        report.workers(),
                        report.in(),
                        report.out()));
    }

    private void plan(LoadReport report) {
        if (!report.hotKeys().isEmpty()) {
            section("Hot keys", List.of(report), tables::hotKeys);
        }
        section("The plan that ran", List.of(report), tables::plan);
        section("Why this plan", List.of(report), this::choice);
    }

    private void section(String heading, List<LoadReport> reports, Consumer<LoadReport> content) {
        for (LoadReport report : reports) {
            page.open("section").element("h3", heading);
            content.accept(report);
            page.close();
        }
    }

    private void figures(LoadReport report) {
        page.open("dl");
        figure("peak load", report.peakLoad());
        figure("sum of peaks", report.pathLoad());
        figure("total load", report.totalLoad());
        page.close();
    }

    private void figure(String name, long value) {
        page.open("div").element("dt", name).element("dd", Units.number((double) value)).close();
    }

    private void bounds(LoadCharts charts, LoadReport report) {
        charts.againstBounds(report);
        page.open("details", "class", "note").element("summary", "What the bounds are");
        page.open("ul", "class", "note");
        report.bounds().forEach(this::explainBound);
        report.boundNotes()
                .forEach(
                        (key, note) ->
                                page.open("li").element("b", key).text(" here: " + note).close());
        page.close().close();
    }

    private void explainBound(String key, double value) {
        Optional<Bound> bound = Bound.byKey(key);
        if (bound.isPresent()) {
            String shown = LoadCharts.isLoad(key) ? "" : " = " + Units.number(value);
            page.open("li").element("b", key + shown).text(" " + bound.get().description()).close();
        }
    }

    private void choice(LoadReport report) {
        page.element("p", report.reason().isEmpty() ? "The caller chose it." : report.reason());
        if (!report.predictedLoads().isEmpty()) {
            page.element("p", "The load predicted for each candidate:", "class", "note");
            new LoadCharts(page, List.of(report)).predictions(report);
        }
    }

    private String finish() {
        return """
                <!DOCTYPE html>
                <html lang="en"><head><meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" \
                content="default-src 'none'; style-src 'unsafe-inline'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>flink-mpc load report</title>
                <style>%s</style></head>
                <body>%s</body></html>
                """
                .formatted(styleSheet(), page);
    }

    private static String styleSheet() {
        try (InputStream sheet = HtmlReport.class.getResourceAsStream("report.css")) {
            return new String(Objects.requireNonNull(sheet).readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
