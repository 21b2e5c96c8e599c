package io.flinkmpc.cli.report;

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
    static final String LINE3 = "Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)";
    static final String MARKUP = "<img src=x>\"&amp;</svg>";

    private SampleReports() {}

    static LoadReport of(int workers, long peak, String name) {
        List<Long> even = Collections.nCopies(workers, peak / 10);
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
                        new LoadReport.Round(name, skewed, skewed)),
                skewed,
                Bounds.applicable(Rule.parse(LINE3), workers, new long[] {peak, peak, peak}, out),
                1234,
                "least predicted load for " + name,
                new TreeMap<>(Map.of("output-optimal", 1.0 * peak, "hypercube", 2.0 * peak)),
                Map.of("linear", "measured over " + name),
                0);
    }

    static String page(String query, LoadReport report) {
        List<Rule> joins = query.startsWith("SELECT") ? List.of() : List.of(Rule.parse(query));
        return HtmlReport.render(query, joins, report);
    }

    /** A rule that has the given text as a relation, a variable and a constant. */
    static String ruleWith(String text) {
        return "Q(b) :- `%1$s`(`%1$s`, b), S(b, c, '%1$s'), T(c, d)".formatted(text);
    }
}
