package io.flinkmpc.core.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    sum(x+2*y-1)                          | sum(x + 2 * y - 1)
                    avg(-x * y * 0.50 - -3)               | avg(-0.50 * x * y + 3)
                    max(x - 2e0 * y)                      | max(x - 2.0E0 * y)
                    min(x if y is not null and x is null) | min(x IF y IS NOT NULL AND x IS NULL)
                    sum(x, 1 IF x IS NULL)                | sum(x, 1 IF x IS NULL)
                    """)
    void itsTextParsesBack(String written, String spelled) {
        Rule rule = ruleWith(written);

        assertThat(rule.head()).singleElement().hasToString(spelled);
        assertThat(Rule.parse(rule.toString())).isEqualTo(rule);
    }

    @Test
    void aProductStaysAPlainAggregate() {
        assertThat(ruleWith("sum(1 * x * y)").head())
                .containsExactly(new HeadTerm.Aggregate(AggregateFunction.SUM, List.of("x", "y")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    max(x + x * y)     | max takes one variable, not a product
                    sum(x +)           | Expected a variable
                    sum(x IF y)        | Expected IS NULL or IS NOT NULL
                    sum(x + z)         | Variable z of the head is in no atom
                    sum(1e999 * x)     | A coefficient is a finite number
                    """)
    void aWrongOneIsRefused(String written, String message) {
        assertThatThrownBy(() -> ruleWith(written))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
    }

    private static Rule ruleWith(String aggregate) {
        return Rule.parse("Q(" + aggregate + ") :- R(k, x), S(k, y)");
    }
}
