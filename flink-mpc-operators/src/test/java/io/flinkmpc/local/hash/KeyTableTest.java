package io.flinkmpc.local.hash;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The numbers are those of a map, however often the keys turn from dense to sparse and back. */
class KeyTableTest {
    private static final long[] CENTRES = {
        0, -500, 1L << 40, Long.MIN_VALUE, Long.MAX_VALUE, Long.MAX_VALUE - 3000
    };

    @Test
    void agreesWithAMap() {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            long centre = CENTRES[seed % CENTRES.length];
            KeyTable table = new KeyTable(1);
            Map<Long, Integer> expected = new HashMap<>();
            for (int step = 0; step < 12; step++) {
                List<Long> keys = keys(random, centre, seed % 5 == 0 && step > 6);
                if (random.nextInt(3) == 0) {
                    assertThat(table.find(page(keys)))
                            .as("seed %d", seed)
                            .isEqualTo(
                                    keys.stream()
                                            .mapToInt(key -> expected.getOrDefault(key, -1))
                                            .toArray());
                } else {
                    keys.forEach(key -> expected.putIfAbsent(key, expected.size()));
                    assertThat(table.add(random.nextInt(12) == 0 ? tagged(keys) : page(keys)))
                            .as("seed %d", seed)
                            .isEqualTo(keys.stream().mapToInt(expected::get).toArray());
                }
                assertThat(table.size()).isEqualTo(expected.size());
            }
        }
    }

    @Test
    void wordsFromATaggedPageStayApartFromLaterOnes() {
        KeyTable table = new KeyTable(1);

        assertThat(table.add(tagged(List.of(1L << 40)))).containsExactly(0);
        assertThat(table.add(page(List.of(2L << 40)))).containsExactly(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1, 4, 6, 1000})
    void keysTakeNoMoreMemoryThanJoinsAllowFor(int stride) {
        KeyTable table = new KeyTable(1);
        for (long first = 0; first < 100_000; first += 1000) {
            table.add(
                    page(LongStream.range(first, first + 1000).mapToObj(i -> i * stride).toList()));

            assertThat(table.footprint() - table.keys().footprint())
                    .isLessThanOrEqualTo(KeyTable.OVERHEAD * (table.size() + 128L));
        }
    }

    private static List<Long> keys(Random random, long centre, boolean withNulls) {
        int spread = 1 + random.nextInt(1 << random.nextInt(14));
        int lowest = random.nextBoolean() ? 0 : -spread;
        List<Long> keys = new ArrayList<>();
        for (int count = random.nextInt(600); count > 0; count--) {
            keys.add(
                    withNulls && random.nextInt(50) == 0
                            ? null
                            : Long.valueOf(centre + random.nextInt(lowest, spread)));
        }
        return keys;
    }

    /** A page that once held a NULL, as after a filter, and so has tags. */
    private static Page tagged(List<Long> keys) {
        List<Long> more = new ArrayList<>(keys);
        more.add(null);
        return page(more).filter(row -> row < keys.size());
    }

    private static Page page(List<Long> keys) {
        Column column = new Column();
        for (Long key : keys) {
            if (key == null) {
                column.addNull();
            } else {
                column.addWord(key);
            }
        }
        return new Page(keys.size(), column);
    }
}
