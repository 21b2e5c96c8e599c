package io.flinkmpc.local.aggregation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Page;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ResultDrawsTest {
    private static final Hypergraph LINE =
            Hypergraph.of(List.of(List.of("b"), List.of("b", "c"), List.of("c")));

    @Test
    void eachResultIsDrawnAboutEquallyOften() {
        List<Page> tuples =
                List.of(
                        page(1, 1, 1, 1, 2, 9),
                        page(2, 1, 5, 2, 5, 2, 6, 3, 5, 2, 8),
                        page(1, 5, 6, 6, 6, 7));
        ResultDraws join = ResultDraws.of(LINE, tuples);
        int[][] rows = join.draw(70_000, new SplittableRandom(1));
        Map<List<Integer>, Integer> drawn = new HashMap<>();
        for (int draw = 0; draw < rows[0].length; draw++) {
            drawn.merge(List.of(rows[0][draw], rows[1][draw], rows[2][draw]), 1, Integer::sum);
        }

        assertThat(join.results()).isEqualTo(7);
        assertThat(drawn)
                .containsOnlyKeys(
                        List.of(
                                List.of(0, 0, 0),
                                List.of(1, 0, 0),
                                List.of(2, 0, 0),
                                List.of(3, 1, 0),
                                List.of(3, 2, 1),
                                List.of(3, 2, 2),
                                List.of(3, 2, 3)));
        assertThat(drawn.values()).allSatisfy(count -> assertThat(count).isBetween(9500, 10_500));
    }

    @Test
    void anEmptyJoinHasNothingToDraw() {
        ResultDraws join = ResultDraws.of(LINE, List.of(page(1, 1), page(2, 1, 5), page(1, 6)));

        assertThat(join.results()).isZero();
        assertThat(join.draw(10, new SplittableRandom(1))).hasDimensions(3, 0);
    }

    private static Page page(int width, long... values) {
        Page page = new Page(width);
        for (int at = 0; at < values.length; at++) {
            page.column(at % width).addWord(values[at]);
        }
        page.endRows(values.length / width);
        return page;
    }
}
