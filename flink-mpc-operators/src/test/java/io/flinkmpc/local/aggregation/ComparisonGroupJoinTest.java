package io.flinkmpc.local.aggregation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import io.flinkmpc.rounds.HeapWorkspace;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.TypedSortKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Sums under several comparisons, on keys large enough for every level of the trees. */
class ComparisonGroupJoinTest {
    private static final SortKeys WORDS =
            TypedSortKeys.of(ColumnType.BIGINT, ColumnType.BIGINT, true);
    private static final Label COUNT = Label.annotation("n");
    private static final List<Label> LEFT =
            Label.concat(List.of("k", "a", "b", "c"), List.of(COUNT));
    private static final List<Label> RIGHT =
            Label.concat(List.of("k", "x", "y", "z"), List.of(COUNT));

    @Test
    void agreesWithNestedLoops() {
        for (int seed = 0; seed < 32; seed++) {
            Random random = new Random(seed);
            List<Condition> conditions = new ArrayList<>();
            List<BiPredicate<long[], long[]>> tests = new ArrayList<>();
            for (int count = 1 + seed % 4; count > 0; count--) {
                int left = 1 + random.nextInt(3);
                int right = 1 + random.nextInt(3);
                Operator operator = Operator.values()[random.nextInt(Operator.values().length)];
                conditions.add(
                        new OrderCondition(
                                new Comparand(LEFT.get(left).name(), WORDS),
                                operator,
                                new Comparand(RIGHT.get(right).name(), WORDS)));
                tests.add((one, other) -> operator.holds(Long.compare(one[left], other[right])));
            }
            HeapWorkspace workspace = new HeapWorkspace(seed % 5 == 0 ? 40_000 : 1 << 24);
            long[][] left = rows(random);
            long[][] right = rows(random);
            Map<Long, Double> sums = new TreeMap<>();

            ComparisonGroupJoin.into(
                            new JoinShape(
                                    List.of(LEFT, RIGHT),
                                    Map.of(COUNT, RealSum.INSTANCE),
                                    Label.concat(List.of("a"), List.of(COUNT)),
                                    conditions),
                            0)
                    .orElseThrow()
                    .run(
                            List.of(store(left, workspace), store(right, workspace)),
                            page ->
                                    IntStream.range(0, page.rows())
                                            .forEach(
                                                    row ->
                                                            sums.merge(
                                                                    page.column(0).word(row),
                                                                    page.column(1).real(row),
                                                                    Double::sum)));

            Map<Long, Double> expected = new TreeMap<>();
            for (long[] one : left) {
                for (long[] other : right) {
                    if (one[0] == other[0]
                            && tests.stream().allMatch(test -> test.test(one, other))) {
                        expected.merge(one[1], (double) (one[4] * other[4]), Double::sum);
                    }
                }
            }
            assertThat(sums).as("seed %s", seed).isEqualTo(expected);
        }
    }

    private static long[][] rows(Random random) {
        return IntStream.range(0, 700)
                .mapToObj(
                        row ->
                                LongStream.of(row % 7 / 6, 40, 40, 40, 5)
                                        .map(
                                                values ->
                                                        values < 2
                                                                ? values
                                                                : random.nextLong(values))
                                        .toArray())
                .toArray(long[][]::new);
    }

    private static PageStore store(long[][] rows, Workspace workspace) {
        PageStore store = new PageStore(workspace, LEFT.size());
        PageSink appender = new PageBuffer(LEFT.size(), 1 << 10, store::append);
        for (long[] row : rows) {
            Column[] words =
                    Arrays.stream(row, 0, 4)
                            .mapToObj(word -> Column.repeat(word, 1))
                            .toArray(Column[]::new);
            appender.add(new Page(1, words).with(Page.ofReals(row[4])));
        }
        appender.flush();
        return store;
    }
}
