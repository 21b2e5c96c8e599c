package io.flinkmpc.core.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleTest {
    private static final List<String> VALID =
            List.of(
                    "Q(a, d) :- R(a, b), S(b, c, _), T(c, d)",
                    "DISTINCT Q(a AS `first name`) :- G(a, b), G(b, b).",
                    "Q(a, count(*), sum(x * y * x) AS total, avg(x), count(y)) :- R(a, x, y)",
                    "# cheap\nQ(min(größe)) :- R(größe, 'it''s', \"x\", -1.50, 2e3, TRUE) -- end",
                    "Q(t) :- `my``table`(t, DATE '2024-02-29', TIMESTAMP '2024-01-31 23:59:01.5');",
                    "`distinct`(`_`, `true`) :- R(`_`, `true`, TIME '08:30', 99999999999999999999)");

    @Test
    void readsEveryPartOfARule() {
        Rule rule = Rule.parse("distinct P(a, SUM(x*y) as s) :- R(a, _, x, a), S(y, 'k', -7)");

        assertThat(rule.name()).isEqualTo("P");
        assertThat(rule.distinct()).isTrue();
        assertThat(rule.head())
                .containsExactly(
                        new HeadTerm.Variable("a"),
                        new HeadTerm.Aggregate(AggregateFunction.SUM, List.of("x", "y"), "s"));
        assertThat(rule.atoms().get(0)).isEqualTo(Atom.of("R", List.of("a", "_", "x", "a")));
        assertThat(rule.atoms().get(1).terms())
                .endsWith(new Term.Constant("k"), new Term.Constant(-7));
        assertThat(rule.hypergraph().edges()).containsExactly(List.of("a", "x"), List.of("y"));
    }

    @Test
    void constantsKeepTheirExactValues() {
        Rule rule =
                Rule.parse(
                        "Q(a) :- R(a, '', '''', 0.10, 1e3, 9223372036854775808, false,"
                                + " date '2024-02-29')");

        assertThat(rule.atoms().get(0).terms().stream().skip(1))
                .map(term -> ((Term.Constant) term).value())
                .containsExactly(
                        "",
                        "'",
                        new BigDecimal("0.10"),
                        1000L,
                        new BigDecimal("9223372036854775808"),
                        false,
                        LocalDate.of(2024, 2, 29));
    }

    @Test
    void columnsGetDifferentNames() {
        Rule rule = Rule.parse("Q(a, a, count(*), sum(a * b), b AS count) :- R(a, b)");

        assertThat(rule.columnNames()).containsExactly("a", "a_2", "count_2", "sum_a_b", "count");
        assertThat(rule.outputVariables()).containsExactly("a", "b");
    }

    /** The @ marks where the caret must point. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "@ | Expected a rule",
                "Q(a) @R(a) | ':-'",
                "Q(@) :- R(a) | a variable or an aggregate",
                "Q(a) :- R(a@ | the end of the rule",
                "Q(a) :- R(a) @S(a) | ',' or the end",
                "Q(a, @z) :- R(a) | Variable z",
                "Q(@median(a)) :- R(a) | Unknown aggregate 'median'",
                "Q(@sum(*)) :- R(a) | needs a variable",
                "Q(@min(a * a)) :- R(a) | not a product",
                "Q(count(@DISTINCT a)) :- R(a) | DISTINCT inside",
                "Q(a AS x, @a AS x) :- R(a) | named x",
                "Q(a) :- R(a), @R(a, b) | arity 2",
                "Q(a) :- R(a, @'open) | never closed",
                "Q(a) :- R(a, @NULL) | NULL matches nothing",
                "Q(a) :- R(a, DATE @'2023-02-29') | 2024-01-31",
                "Q(a) :- R(a, @1e999999999) | 400 digits",
                "Q(a) :- R(a, @1e99999999999) | too large"
            })
    void errorsPointAtThePlace(String marked, String message) {
        QueryException error =
                catchThrowableOfType(
                        QueryException.class, () -> Rule.parse(marked.replace("@", "")));

        assertThat(error).hasMessageContaining(message);
        assertThat(error.position()).hasValue(marked.indexOf('@'));
    }

    @Test
    void anErrorShowsItsLineAboveACaret() {
        assertThatThrownBy(() -> Rule.parse("Q(a) :-\r\n\tR(a b)\r\n"))
                .hasMessage(
                        "Expected ',' or ')' but found 'b' (line 2, column 6)\n   R(a b)\n       ^");
    }

    @Test
    void refusesRulesPastTheLimitsBriefly() {
        assertThat(Rule.parse("Q(a) :- R(a)" + ", R(a)".repeat(255)).atoms()).hasSize(256);
        assertThatThrownBy(() -> Rule.parse("Q(a) :- R(a)" + ", R(a)".repeat(256)))
                .hasMessageContaining("at most 256 atoms");
        assertThatThrownBy(() -> Rule.parse("(".repeat(1_000_000)))
                .hasMessageContaining("at most 100000 characters")
                .message()
                .hasSizeLessThan(300);
    }

    @Test
    void rulesBuiltInCodeAreCheckedToo() {
        List<Atom> body = List.of(Atom.of("R", List.of("a", "b")));

        assertThat(Rule.fullJoin(body)).hasToString("Q(a, b) :- R(a, b)");
        assertThatThrownBy(() -> new Rule("Q", false, List.of(new HeadTerm.Variable("z")), body))
                .isInstanceOf(QueryException.class);
        assertThatThrownBy(() -> new Term.Constant(Double.NaN)).isInstanceOf(QueryException.class);
    }

    @Test
    void aMutatedRuleParsesAndPrintsBackOrGivesAPositionedError() {
        VALID.forEach(
                text ->
                        assertThat(Rule.parse(Rule.parse(text).toString()))
                                .isEqualTo(Rule.parse(text)));
        Random random = new Random(1);
        int accepted = 0;
        for (int trial = 0; trial < 20_000; trial++) {
            String text = mutate(VALID.get(trial % VALID.size()), random);
            Rule rule;
            try {
                rule = Rule.parse(text);
            } catch (QueryException e) {
                assertThat(e.position().orElse(-1)).as(text).isBetween(0, text.length());
                continue;
            }
            assertThat(Rule.parse(rule.toString())).as(text).isEqualTo(rule);
            accepted++;
        }
        assertThat(accepted).isBetween(1000, 19_000);
    }

    private static String mutate(String rule, Random random) {
        String letters = "(),.:-*_'\"`#; \n\0aeE09+é😀";
        StringBuilder text = new StringBuilder(rule);
        for (int edits = 1 + random.nextInt(3); edits > 0 && text.length() > 0; edits--) {
            int at = random.nextInt(text.length());
            int end = Math.min(text.length(), at + 1 + random.nextInt(6));
            switch (random.nextInt(5)) {
                case 0 -> text.delete(at, end);
                case 1 -> text.insert(at, letters.charAt(random.nextInt(letters.length())));
                case 2 -> text.setCharAt(at, (char) random.nextInt(Character.MAX_VALUE));
                case 3 -> text.insert(random.nextInt(text.length()), text.substring(at, end));
                default -> text.setLength(end);
            }
        }
        return text.toString();
    }
}
