package io.flinkmpc.benchmarks.sessions;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class AnswerTest {
    private final Answer expected = answer(row(1L, 1.0 / 3), row(2L, 2000.0 / 3));

    @Test
    void quotientsMayBeRoundedToSixPlaces() {
        Answer rounded =
                answer(row(2, new BigDecimal("666.666667")), row(1, new BigDecimal("0.333333")));

        assertThat(expected.matches(rounded)).isTrue();
    }

    @Test
    void nothingElseMayDiffer() {
        assertThat(
                        List.of(
                                answer(row(1, 0.33333), row(2, 2000.0 / 3)),
                                answer(row(1, 1.0 / 3), row(2, 666.66668)),
                                answer(row(2, 1.0 / 3), row(1, 2000.0 / 3)),
                                answer(row(1, 1.0 / 3), row(2.0000001, 2000.0 / 3)),
                                answer(row(1, 1.0 / 3), row(2, null)),
                                answer(row(1, 1.0 / 3))))
                .noneMatch(expected::matches);
    }

    private static Object[] row(Object exact, Object quotient) {
        return new Object[] {exact, quotient};
    }

    private static Answer answer(Object[]... rows) {
        return Answer.of(List.of(rows), Set.of(1));
    }
}
