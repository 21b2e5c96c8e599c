package io.flinkmpc.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.LoadReport;
import io.flinkmpc.core.query.Rule;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HtmlReportTest {

    @ParameterizedTest
    @ValueSource(ints = {2, 256})
    void showsEveryWorkerInEveryRound(int workers) {
        String page = SampleReports.page(SampleReports.LINE3, workers, 50_000, "j");

        assertThat(Pattern.compile("worker \\d+: [\\d,]+ tuples").matcher(page).results())
                .hasSize(2 * workers);
        assertThat(Pattern.compile("worker \\d+: [\\d,]+ rows").matcher(page).results())
                .hasSize(workers);
        assertThat(page)
                .contains("worker 1: 50,000 tuples", "outputOptimal", "least predicted load")
                .contains("Rounds 2–3 got nothing", "<code>j</code>", "5.0 kB", "700 ms")
                .contains("measured over j", "R(a, b) on b", "minimal path a - b - c - d")
                .doesNotContain("unused", "<script", "<link", "url(", "://");
    }

    @Test
    void onlyAnOverloadedWorkerIsRed() {
        Pattern red = Pattern.compile(SampleReports.RED + "\"><title>([^:]*):");

        assertThat(
                        red.matcher(SampleReports.page(SampleReports.LINE3, 4, 50_000, "j"))
                                .results()
                                .map(bar -> bar.group(1)))
                .as("in one round and in the results")
                .containsExactly("worker 1", "worker 1");
        assertThat(SampleReports.page(SampleReports.LINE3, 4, 500, "j"))
                .doesNotContain(SampleReports.RED, "There was skew")
                .contains("too few rows");
    }

    @Test
    void runsSideBySideShareOneScale() {
        String page =
                HtmlReport.compare(
                        Rule.parse(SampleReports.LINE3),
                        List.of("In short."),
                        List.of(
                                new HtmlReport.Run("Before", SampleReports.of(4, 10_000, "join")),
                                new HtmlReport.Run("After", SampleReports.of(4, 1_000, "join"))));

        Matcher bars =
                Pattern.compile("height=\"([\\d.]+)\" fill=\"#\\w+\"><title>worker \\d: 1,000 tu")
                        .matcher(page);
        assertThat(bars.results().map(bar -> bar.group(1)).distinct()).hasSize(1);
        assertThat(page).contains("In short.", "<h2>Before</h2>", "<h2>After</h2>");
    }

    @Test
    void eachJoinOfAJobHasASection() {
        LoadReport job =
                LoadReport.merge(
                        List.of(
                                SampleReports.of(2, 100, "first"),
                                SampleReports.of("P(a) :- U(a), V(a)", 4, 100, "second")));

        assertThat(HtmlReport.render("a job", job).split("<article>"))
                .satisfiesExactly(
                        top -> assertThat(top).contains("The job took 1.2 s", "a job"),
                        first ->
                                assertThat(first)
                                        .contains(
                                                "Join 1", "<code>first</code>", "Hypergraph of Q"),
                        second ->
                                assertThat(second)
                                        .contains(
                                                "Join 2",
                                                "<code>second</code>",
                                                "Hypergraph of P"));
    }

    @Test
    void namesAndValuesStayText() {
        String page =
                SampleReports.page(
                        SampleReports.ruleWith(SampleReports.MARKUP), 2, 100, SampleReports.MARKUP);

        assertThat(page)
                .contains("Join tree", "&lt;img src=x&gt;&quot;&amp;amp;&lt;/svg&gt;")
                .doesNotContain("<img");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Q(a) :- E(a, b), E(b, c), E(c, a), F(a, d) | <li>E(b, c)</li>",
                "Q(count(*)) :- R(_), S(1) | S() as a product",
                "SELECT * FROM r WHERE a < 5 | WHERE a &lt; 5"
            })
    void drawsAnyQueryEvenWithNoRows(String query, String expected) {
        assertThat(SampleReports.page(query, 2, 0, "join"))
                .contains(expected, "no rows")
                .doesNotContain("NaN", "Infinity");
    }
}
