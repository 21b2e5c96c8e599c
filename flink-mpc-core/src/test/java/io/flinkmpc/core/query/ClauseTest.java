package io.flinkmpc.core.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClauseTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "Q(a, c) :- R(a, b), OPTIONAL S(b, c), NOT T(a, _), a <> c",
                "Q(a) :- R(a, b), EXISTS { S(b, c), NOT { T(c, d), d >= b }, c < a }",
                "Q(a, c) :- { R(a, b), S(b), a <= b }, FULL { T(a, c), 'x' > c }",
                "Q(a) :- R(a), DATE '2024-01-31' < a, a = -1.5"
            })
    void aRuleIsSpelledAsItIsParsed(String text) {
        Rule rule = Rule.parse(text);

        assertThat(rule).hasToString(text);
        assertThat(rule.isNaturalJoin()).isFalse();
    }

    @Test
    void otherSpellingsMeanTheSame() {
        assertThat(Rule.parse("Q(a) :- R(a, b), not {S(a)}, a between 1 and b, a!=b"))
                .isEqualTo(Rule.parse("Q(a) :- R(a, b), NOT S(a), a >= 1, a <= b, a <> b"));
    }

    @Test
    void theNewWordsStillNameRelationsAndVariables() {
        Rule rule =
                Rule.parse("Q(not) :- NOT(not, full), optional(full, between), exists(between)");

        assertThat(rule.isNaturalJoin()).isTrue();
        assertThat(rule.relations()).containsExactly("NOT", "optional", "exists");
        assertThat(Rule.parse("Q(not) :- R(not, full), not BETWEEN full AND 3").body()).hasSize(3);
    }

    @Test
    void aGroupIsJoinedOnWhatCameBefore() {
        Scope body = Rule.parse("Q(a) :- OPTIONAL S(a, b), NOT T(b, c, d), R(a, c)").scope();

        assertThat(body.atoms()).containsExactly(2, 0, 1);
        assertThat(body.variables()).containsExactly("a", "c", "b");
        assertThat(body.keyOf(body.groups().get(1))).containsExactlyInAnyOrder("b", "c");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Q(b) :- R(a), NOT S(a, b)                      | b of the head is only under NOT or EXISTS (line 1, column 3)",
                "Q(a) :- R(a), a < z                            | z of a < z is in no atom that it can see (line 1, column 15)",
                "Q(a) :- R(a), NOT S(a, b), b < a               | b of b < a is in no atom that it can see",
                "Q(a) :- R(a), NOT { S(b), NOT { T(c), c < a } } | a of c < a is in no atom that it can see",
                "Q(a) :- R(a), NOT S(a, b), NOT T(b)            | b under NOT is also in T(b)",
                "Q(a) :- OPTIONAL R(a)                          | needs an atom without OPTIONAL",
                "Q(a) :- R(a), NOT { a < 3 }                    | needs an atom without OPTIONAL",
                "Q(sum(a)) :- R(a), FULL S(a)                   | key of a FULL join, and cannot be aggregated",
                "Q(a) :- R(a), 1 < 2                            | needs a variable on one side",
                "Q(a) :- R(a), _ < a                            | _ cannot be compared",
                "Q(a) :- R(a), a BETWEEN 1, 2                   | Expected AND",
                "Q(a) :- R(a), NOT { S(a)                       | Expected ',' or '}'"
            })
    void aFaultIsNamed(String text, String message) {
        assertThatThrownBy(() -> Rule.parse(text))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
    }

    @Test
    void nestingHasALimit() {
        assertThatThrownBy(() -> Rule.parse("Q(a) :- " + "{".repeat(50_000)))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("at most 64 deep");
    }
}
