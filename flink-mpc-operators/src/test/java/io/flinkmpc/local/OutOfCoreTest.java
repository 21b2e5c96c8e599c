package io.flinkmpc.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.local.aggregation.CellGroups;
import io.flinkmpc.local.aggregation.EagerAggregation;
import io.flinkmpc.local.aggregation.ResultCounts;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.HeapWorkspace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Joins and groupings give the same answer when their input is many times the heap budget. */
class OutOfCoreTest {
    private static final long BUDGET = 200_000;

    private static final Label COUNT = Label.annotation("n");

    private final HeapWorkspace workspace = new HeapWorkspace(BUDGET);

    @Test
    void oneKeyLargerThanMemoryOnBothSides() {
        PageStore hot = store(15_000, row -> new long[] {0, row});
        JoinShape shape =
                new JoinShape(
                        List.of(attributes("k", "a"), attributes("k", "b")),
                        Map.of(),
                        attributes("a", "b"));
        long[] countAndSum = new long[2];
        new LocalJoin(shape)
                .run(
                        List.of(hot, hot),
                        page -> {
                            countAndSum[0] += page.rows();
                            for (int row = 0; row < page.rows(); row++) {
                                countAndSum[1] +=
                                        page.column(0).word(row) * page.column(1).word(row);
                            }
                        });
        assertThat(hot.footprint()).isGreaterThan(BUDGET);
        long side = 15_000L * 14_999 / 2;
        assertThat(countAndSum).containsExactly(225_000_000L, side * side);
    }

    @Test
    void aCycleOfLargeRelations() {
        int vertices = 30_000;
        PageStore steps =
                store(
                        2 * vertices,
                        row -> new long[] {row / 2, (row / 2 + 1 + row % 2) % vertices});
        JoinShape shape =
                new JoinShape(
                        List.of(attributes("a", "b"), attributes("b", "c"), attributes("a", "c")),
                        Map.of(),
                        attributes("a"));
        List<Long> corners = new ArrayList<>();
        new LocalJoin(shape)
                .run(
                        List.of(steps, steps, steps),
                        page ->
                                IntStream.range(0, page.rows())
                                        .forEach(row -> corners.add(page.column(0).word(row))));
        assertThat(corners).hasSize(vertices).doesNotHaveDuplicates();
    }

    @Test
    void moreGroupsThanFit() {
        PageStore ones =
                store(300_000, row -> new long[] {row % 100_000, Double.doubleToLongBits(1)});
        Map<Long, Double> groups = new HashMap<>();
        Combiner.group(
                ones,
                List.of(RealSum.INSTANCE),
                page ->
                        IntStream.range(0, page.rows())
                                .forEach(
                                        row ->
                                                assertThat(
                                                                groups.put(
                                                                        page.column(0).word(row),
                                                                        page.column(1).real(row)))
                                                        .isNull()));
        assertThat(groups).hasSize(100_000);
        assertThat(Set.copyOf(groups.values())).containsExactly(3.0);
    }

    @Test
    void aLongPathIsSummedWithoutBeingListed() {
        // 30^7 results: only summing on the way can finish.
        PageStore complete =
                store(900, row -> new long[] {row / 30, row % 30, Double.doubleToLongBits(1)});
        List<List<Label>> path =
                IntStream.range(0, 6).mapToObj(i -> counted("x" + i, "x" + (i + 1))).toList();
        JoinShape shape = new JoinShape(path, Map.of(COUNT, RealSum.INSTANCE), counted("x0", "x6"));
        List<Double> counts = new ArrayList<>();
        Combiner groups =
                new Combiner(
                        2,
                        List.of(RealSum.INSTANCE),
                        Long.MAX_VALUE,
                        page ->
                                IntStream.range(0, page.rows())
                                        .forEach(row -> counts.add(page.column(2).real(row))));
        new EagerAggregation(shape).run(Collections.nCopies(6, complete), groups);
        groups.flush();
        assertThat(counts).hasSize(900).containsOnly(Math.pow(30, 5));
        assertThat(new ResultCounts(shape, Collections.nCopies(6, complete)).total())
                .isEqualTo(Math.pow(30, 7));
    }

    @Test
    void aLongChainOfLargeRelations() {
        PageStore shift = store(20_000, row -> new long[] {row, (row + 1) % 20_000});
        List<List<Label>> chain =
                IntStream.range(0, 16).mapToObj(i -> attributes("x" + i, "x" + (i + 1))).toList();
        Map<Long, Long> ends = new HashMap<>();
        new LocalJoin(new JoinShape(chain, Map.of(), attributes("x0", "x16")))
                .run(
                        Collections.nCopies(16, shift),
                        page ->
                                IntStream.range(0, page.rows())
                                        .forEach(
                                                row ->
                                                        ends.merge(
                                                                page.column(0).word(row),
                                                                page.column(1).word(row),
                                                                Long::sum)));
        assertThat(ends)
                .hasSize(20_000)
                .allSatisfy((start, end) -> assertThat(end).isEqualTo((start + 16) % 20_000));
    }

    @Test
    void danglingTuplesAreNotAggregatedEarly() {
        // R and S meet in 10^8 pairs that T lacks, and so do S and T; 10^6 results remain.
        long one = Double.doubleToLongBits(1);
        PageStore outer = store(11_000, row -> new long[] {row, row < 10_000 ? 0 : 1, one});
        PageStore middle =
                store(
                        20_001,
                        row ->
                                row == 0
                                        ? new long[] {1, 1, one}
                                        : row % 2 == 0
                                                ? new long[] {0, row + 1, one}
                                                : new long[] {row + 1, 0, one});
        JoinShape shape =
                new JoinShape(
                        List.of(counted("a", "b"), counted("b", "c"), counted("d", "c")),
                        Map.of(COUNT, RealSum.INSTANCE),
                        counted("a", "d"));
        long[] rows = {0};
        new EagerAggregation(shape)
                .run(List.of(outer, middle, outer), page -> rows[0] += page.rows());
        assertThat(rows[0]).isEqualTo(1_000_000);
        assertThat(workspace.bytes()).isLessThan(10 << 20);
    }

    /** Every vertex has three edges in and three out, so a block meets few tuples of another. */
    @Test
    void theGroupsOfASparseJoinTakeLinearWork() {
        assertThat(workOfPairGroups(90_000)).isLessThanOrEqualTo(15 * workOfPairGroups(9_000));
    }

    private long workOfPairGroups(int edges) {
        long one = Double.doubleToLongBits(1);
        int vertices = edges / 3;
        PageStore next =
                store(edges, row -> new long[] {row / 3, (row / 3 + row % 3) % vertices, one});
        JoinShape shape =
                new JoinShape(
                        List.of(counted("a", "d"), counted("b", "d")),
                        Map.of(COUNT, RealSum.INSTANCE),
                        counted("a", "b"));
        Map<Double, Integer> groupsByCount = new HashMap<>();
        long before = workspace.enumerated();

        new CellGroups(shape)
                .run(
                        List.of(next, next),
                        new PageStore(workspace, 3),
                        page ->
                                IntStream.range(0, page.rows())
                                        .forEach(
                                                row ->
                                                        groupsByCount.merge(
                                                                page.column(2).real(row),
                                                                1,
                                                                Integer::sum)));

        assertThat(groupsByCount)
                .isEqualTo(Map.of(3.0, vertices, 2.0, 2 * vertices, 1.0, 2 * vertices));
        return workspace.enumerated() - before;
    }

    @Test
    void aCombinerGoesOnCombiningAfterItOverflowed() {
        long[] rows = {0};
        Combiner combiner = new Combiner(1, List.of(), 1 << 17, page -> rows[0] += page.rows());
        store(4_097, row -> new long[] {row}).forEach(combiner);
        IntStream.range(0, 100).forEach(page -> combiner.add(new Page(10, Column.repeat(-1, 10))));
        combiner.flush();
        assertThat(rows[0]).isEqualTo(4_098);
    }

    @Test
    void aWideValueRepeatedManyTimesMakesNoWidePage() {
        Page wide = new Page(1);
        wide.column(0).addBytes(new byte[1 << 20], 0, 1 << 20);
        wide.endRows(1);
        List<Integer> sizes = new ArrayList<>();
        new PageBuffer(1, PageBuffer.LARGEST, bytes -> sizes.add(bytes.length))
                .add(wide.view(new int[100], 100));
        assertThat(sizes).hasSize(100).allMatch(size -> size < 2 << 20);
    }

    private static List<Label> attributes(String... names) {
        return Label.attributes(List.of(names));
    }

    private static List<Label> counted(String... attributes) {
        return Label.concat(List.of(attributes), List.of(COUNT));
    }

    private PageStore store(int rows, IntFunction<long[]> tuple) {
        Page page = new Page(tuple.apply(0).length);
        for (int row = 0; row < rows; row++) {
            long[] values = tuple.apply(row);
            IntStream.range(0, values.length)
                    .forEach(index -> page.column(index).addWord(values[index]));
        }
        page.endRows(rows);
        PageStore store = new PageStore(workspace, page.width());
        PageSink appender = store.appender();
        appender.add(page);
        appender.flush();
        return store;
    }
}
