package io.flinkmpc;

import static io.flinkmpc.testing.Input.column;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.testing.InProcess;
import io.flinkmpc.testing.Input;
import java.math.BigDecimal;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.junit.jupiter.api.Test;

/** Comparisons and outer joins between columns of different types. */
class ComparisonTypesTest {
    private static List<String> run(String rule, Input... inputs) throws Exception {
        return InProcess.run(rule, inputs).stream()
                .map(row -> row.toString().substring(2))
                .toList();
    }

    @Test
    void exactNumbersCompareExactly() throws Exception {
        Input whole = column("L", Types.LONG, Long.MAX_VALUE, 2L, null);
        Input decimals =
                column(
                        "R",
                        Types.BIG_DEC,
                        new BigDecimal("9223372036854775806.5"),
                        new BigDecimal("2.00"));

        assertThat(run("Q(x, y) :- L(x), R(y), x <= y", whole, decimals))
                .containsExactlyInAnyOrder("[2, 2.00]", "[2, 9223372036854775806.5]");
        assertThat(run("Q(x) :- L(x), x > 2.000000000000000000001", whole))
                .containsExactly("[9223372036854775807]");
    }

    @Test
    void nanIsNeitherSmallerNorLargerAndTheZerosAreEqual() throws Exception {
        Input reals = column("L", Types.DOUBLE, Double.NaN, -0.0, Double.NEGATIVE_INFINITY, -2.5);
        Input whole = column("R", Types.INT, 0, -2);

        assertThat(run("Q(x, y) :- L(x), R(y), x >= y", reals, whole))
                .containsExactlyInAnyOrder("[-0.0, 0]", "[-0.0, -2]");
        assertThat(run("Q(count(*)) :- L(x), L(y), x <> y", reals)).containsExactly("[12]");
        assertThat(run("Q(count(*)) :- L(x), x < 1e399", reals)).containsExactly("[3]");
        assertThat(run("Q(x) :- L(x), NOT { R(y), x < y }", reals, whole))
                .containsExactlyInAnyOrder("[NaN]", "[-0.0]");
    }

    @Test
    void aRowWhoseKeyTheOtherTypeLacksIsUnmatchedAndNotLost() throws Exception {
        Input reals = column("L", Types.DOUBLE, 1.0, 1.5);
        Input whole = column("R", Types.LONG, 1L, Long.MAX_VALUE);

        assertThat(run("Q(k) :- NOT R(k), L(k)", reals, whole)).containsExactly("[1.5]");
        assertThat(run("Q(k) :- R(k), OPTIONAL L(k)", reals, whole))
                .containsExactlyInAnyOrder("[1]", "[9223372036854775807]");
        assertThatThrownBy(() -> run("Q(k) :- L(k), FULL R(k)", reals, whole))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("FULL join needs one type");
    }

    @Test
    void whatCannotBeComparedIsRefused() {
        Input texts = column("L", Types.STRING, "1");

        assertThatThrownBy(() -> run("Q(x) :- L(x), R(y), x < y", texts, column("R", Types.INT, 1)))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(
                        "Cannot compare column 1 (f0, STRING) of L with column 1 (f0, INT) of R");
        assertThatThrownBy(() -> run("Q(x) :- L(x), x < 3", texts))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("Cannot compare the constant 3");
    }
}
