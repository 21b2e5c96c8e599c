package io.flinkmpc.report;

import io.flinkmpc.LoadReport;
import io.flinkmpc.core.bounds.Bounds;
import io.flinkmpc.core.query.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reports with made-up loads, in which worker 1 is the busiest. */
final class SampleReports {
    static final String RED = "#d7261e";
    static final String LINE3 = "Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)";
    static final String MARKUP = "<img src=x>\"&amp;</svg>";

    private SampleReports() {}

    static LoadReport of(int workers, long peak, String name) {
        return of(LINE3, workers, peak, name);
    }

    static LoadReport of(String query, int workers, long peak, String name) {
        List<Long> even = Collections.nCopies(workers, peak / 10);
        List<Long> none = Collections.nCopies(workers, 0L);
        List<Long> skewed = new ArrayList<>(even);
        skewed.set(1, peak);
        long out = skewed.stream().mapToLong(Long::longValue).sum();
        return new LoadReport(
                "output-optimal",
                "acyclic",
                workers,
                3 * peak,
                out,
                List.of(
                        new LoadReport.Round("count degrees", even, even),
                        new LoadReport.Round("unused", none, none),
                        new LoadReport.Round("unused", none, none),
                        new LoadReport.Round(name, skewed, skewed)),
                skewed,
                Bounds.applicable(Rule.parse(LINE3), workers, new long[] {peak, peak, peak}, out),
                1234,
                "least predicted load for " + name,
                new TreeMap<>(Map.of("output-optimal", 1.0 * peak, "hypercube", 2.0 * peak)),
                Map.of("linear", "measured over " + name),
                0,
                new LoadReport.Operator(
                        "skew join",
                        name,
                        10.0,
                        null,
                        new LoadReport.Actual(out, 5_000, 700, 0, 0),
                        List.of()),
                peak == 0
                        ? List.of()
                        : List.of(
                                new LoadReport.HotKey(
                                        name,
                                        List.of(name),
                                        List.of(name),
                                        false,
                                        peak,
                                        0.5,
                                        "spread")),
                query.startsWith("SELECT") ? null : Rule.parse(query),
                List.of());
    }

    static String page(String query, int workers, long peak, String name) {
        return HtmlReport.render(query, of(query, workers, peak, name));
    }

    /** A rule that has the given text as a relation, a variable and a constant. */
    static String ruleWith(String text) {
        return "Q(b) :- `%1$s`(`%1$s`, b), S(b, c, '%1$s'), T(c, d)".formatted(text);
    }
}
