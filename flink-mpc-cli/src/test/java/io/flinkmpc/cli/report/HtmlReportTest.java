package io.flinkmpc.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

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
        String page =
                SampleReports.page(SampleReports.LINE3, SampleReports.of(workers, 50_000, "j"));

        assertThat(Pattern.compile("worker \\d+: [\\d,]+ tuples").matcher(page).results())
                .hasSize(2 * workers);
        assertThat(Pattern.compile("worker \\d+: [\\d,]+ rows").matcher(page).results())
                .hasSize(workers);
        assertThat(page)
                .contains("worker 1: 50,000 tuples", "outputOptimal", "least predicted load")
                .contains("measured over j", "R(a, b) on b", "minimal path a - b - c - d")
                .doesNotContain("<script", "<link", "url(", "://");
    }

    @Test
    void runsSideBySideShareOneColourScale() {
        String page =
                HtmlReport.compare(
                        SampleReports.LINE3,
                        List.of(
                                new HtmlReport.Run("Before", SampleReports.of(4, 10_000, "join")),
                                new HtmlReport.Run("After", SampleReports.of(4, 1_000, "join"))));

        Matcher cells =
                Pattern.compile("fill=\"(#\\w+)\"><title>worker \\d: 1,000 tu").matcher(page);
        assertThat(cells.results().map(cell -> cell.group(1)).distinct()).hasSize(1);
        assertThat(page).contains("<h2>Before</h2>", "<h2>After</h2>");
    }

    @Test
    void namesAndValuesStayText() {
        String page =
                SampleReports.page(
                        SampleReports.ruleWith(SampleReports.MARKUP),
                        SampleReports.of(2, 100, SampleReports.MARKUP));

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
        assertThat(SampleReports.page(query, SampleReports.of(2, 0, "join")))
                .contains(expected, "no rows")
                .doesNotContain("NaN", "Infinity");
    }
}
