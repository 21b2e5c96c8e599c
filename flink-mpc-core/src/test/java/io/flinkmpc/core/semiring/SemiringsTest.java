package io.flinkmpc.core.semiring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SemiringsTest {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    /** Values whose sums and products are exact, so that the laws hold without tolerance. */
    static Stream<Arguments> semirings() {
        return Stream.of(
                Arguments.of(Semirings.counting(), List.of(2L, 3L, 1000L)),
                Arguments.of(Semirings.sumProductLong(), List.of(-5L, 2L, 1000L)),
                Arguments.of(Semirings.sumProductDouble(), List.of(-0.5, 0.25, 3.0)),
                Arguments.of(
                        Semirings.sumProductDecimal(),
                        List.of(new BigDecimal("0.1"), new BigDecimal("-12345678901234567.89"))),
                Arguments.of(Semirings.minPlus(), List.of(-2.0, 0.5, 7.0, -INFINITY)),
                Arguments.of(Semirings.maxPlus(), List.of(-2.0, 0.5, 7.0, INFINITY)),
                Arguments.of(Semirings.maxTimes(), List.of(0.25, 0.5, 3.0, INFINITY)),
                Arguments.of(Semirings.bool(), List.of()));
    }

    @ParameterizedTest
    @MethodSource("semirings")
    <T extends Comparable<T>> void obeysTheLaws(Semiring<T> ring, List<T> samples) {
        List<T> values = new ArrayList<>(samples);
        values.addAll(List.of(ring.zero(), ring.one()));
        for (T a : values) {
            same(ring.plus(a, ring.zero()), a);
            same(ring.times(a, ring.one()), a);
            same(ring.times(a, ring.zero()), ring.zero());
            for (T b : values) {
                same(ring.plus(a, b), ring.plus(b, a));
                same(ring.times(a, b), ring.times(b, a));
                for (T c : values) {
                    same(ring.plus(ring.plus(a, b), c), ring.plus(a, ring.plus(b, c)));
                    same(ring.times(ring.times(a, b), c), ring.times(a, ring.times(b, c)));
                    same(
                            ring.times(a, ring.plus(b, c)),
                            ring.plus(ring.times(a, b), ring.times(a, c)));
                }
            }
        }
    }

    private static <T extends Comparable<T>> void same(T actual, T expected) {
        if (actual instanceof Double number) {
            assertThat(number + 0.0).isEqualTo((Double) expected + 0.0);
        } else {
            assertThat(actual).isEqualByComparingTo(expected);
        }
    }

    @Test
    void valuesOutsideASemiringAreErrors() {
        assertThatThrownBy(() -> Semirings.counting().plus(Long.MAX_VALUE, 1L))
                .hasMessageContaining("overflow");
        assertThatThrownBy(() -> Semirings.sumProductLong().times(1L << 32, 1L << 31))
                .hasMessageContaining("overflow");
        assertThatThrownBy(() -> Semirings.maxTimes().times(-1.0, 2.0))
                .hasMessageContaining("0 or more");
    }
}
