package io.flinkmpc.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.runtime.KeyCounts;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.apache.flink.api.common.ExecutionConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeySamplerTest {
    private static final int ROWS = 1_000_000;
    private static final long HOT = -7;

    @ParameterizedTest
    @CsvSource({"0.5, 1", "0.05, 64", "0.005, 1", "0.003, 16"})
    void findsAKeyAmongOthersThatAreAllDifferent(double share, int tasks) {
        Random random = new Random(tasks);
        assertFindsOnlyTheHotKey(
                LongStream.range(0, ROWS)
                        .map(row -> random.nextDouble() < share ? HOT : row)
                        .toArray(),
                tasks);
    }

    @Test
    void findsAKeyThatComesLastOrAtRegularSteps() {
        assertFindsOnlyTheHotKey(
                LongStream.range(0, ROWS)
                        .map(row -> row >= 0.99 * ROWS ? HOT : row % 2_000)
                        .toArray(),
                1);
        assertFindsOnlyTheHotKey(
                LongStream.range(0, ROWS).map(row -> row % 64 == 1 ? HOT : row).toArray(), 2);
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "25, 64", "500, 4", "5000, 1", "1000000, 8"})
    void findsNoneInUniformDataSortedOrNot(int keys, int tasks) {
        long[] values = new Random(keys).longs(ROWS, 0, keys).toArray();
        assertThat(hot(values, tasks)).isEmpty();
        Arrays.sort(values);
        assertThat(hot(values, tasks)).isEmpty();
    }

    @Test
    void givesTheStartOfALongValueAndEachColumnOfAKey() {
        JavaValues[] types = {type(ColumnType.STRING), type(ColumnType.DATE)};
        Page page = new Page(2);
        Cell cell = new Cell();
        for (int row = 0; row < 500; row++) {
            types[0].write("é".repeat(1_000), cell);
            cell.appendTo(page.column(0));
            page.column(1).addWord(1);
        }
        page.endRows(500);
        KeySampler sampler =
                new KeySampler(
                        new JoinKey("R", List.of(0, 1), List.of(), List.of(), true), types, 0);
        sampler.add(page);

        assertThat(sampler.finish().hot())
                .containsExactly(
                        new KeyCounts.Count(
                                500, 0, List.of("é".repeat(100) + "…", "1970-01-02"), false));
    }

    private static JavaValues type(ColumnType type) {
        return new JavaValues(type, new ExecutionConfig().getSerializerConfig());
    }

    private static void assertFindsOnlyTheHotKey(long[] values, int tasks) {
        List<KeyCounts.Count> hot = hot(values, tasks);
        assertThat(hot).extracting(KeyCounts.Count::values).containsExactly(List.of("-7"));
        assertThat(hot.get(0).rows())
                .isCloseTo(
                        Arrays.stream(values).filter(value -> value == HOT).count(),
                        withinPercentage(20));
    }

    /** Each task reads a range of the values. */
    private static List<KeyCounts.Count> hot(long[] values, int tasks) {
        JoinKey key = new JoinKey("R", List.of(0), List.of("k"), List.of("k"), true);
        JavaValues[] types = {type(ColumnType.BIGINT)};
        List<KeyCounts> counts = new ArrayList<>();
        for (int task = 0; task < tasks; task++) {
            KeySampler sampler = new KeySampler(key, types, task);
            int end = ROWS / tasks * (task + 1);
            for (int from = ROWS / tasks * task; from < end; from += Page.ROWS) {
                long[] words = Arrays.copyOfRange(values, from, Math.min(end, from + Page.ROWS));
                sampler.add(new Page(words.length, Column.ofWords(words)));
            }
            counts.add(sampler.finish());
        }
        return counts.stream().reduce(KeyCounts::plus).orElseThrow().hot();
    }
}
