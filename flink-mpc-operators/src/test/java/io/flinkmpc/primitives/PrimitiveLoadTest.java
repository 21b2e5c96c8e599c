package io.flinkmpc.primitives;

import static org.assertj.core.api.Assertions.assertThat;

import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.LocalRunner;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** All keys equal, from no tuple at all to 100 p² of them, arriving in a random order. */
@ParameterizedClass(name = "p = {0}, {1} tuples")
@CsvSource({"1, 0", "1, 9", "7, 0", "7, 1", "7, 12", "32, 102400"})
record PrimitiveLoadTest(int workers, int tuples) {
    private static final List<String> KEY = List.of("key");
    private static final RowOrder BY_KEY =
            (left, leftRow, right, rightRow) ->
                    Long.compare(left.column(0).word(leftRow), right.column(0).word(rightRow));

    @Test
    void multiNumbering() {
        long[] numbers =
                lastColumn(
                        1,
                        plan ->
                                MultiNumbering.of(
                                        plan, input(plan, ""), KEY, Label.statistic("number")));

        assertThat(numbers).isEqualTo(LongStream.rangeClosed(1, tuples).toArray());
    }

    @Test
    void sortAndPrefixSums() {
        long[] sums =
                lastColumn(
                        1,
                        plan ->
                                PrefixSums.of(
                                        plan,
                                        SampleSort.of(plan, input(plan, ""), BY_KEY),
                                        Label.attribute("size"),
                                        RealSum.INSTANCE,
                                        Label.statistic("sum")));

        assertThat(sums)
                .isEqualTo(
                        DoubleStream.iterate(1, sum -> sum + 1)
                                .limit(tuples)
                                .mapToLong(Double::doubleToLongBits)
                                .toArray());
    }

    @Test
    void multiSearch() {
        long[] found =
                lastColumn(
                        2,
                        plan ->
                                MultiSearch.of(
                                        plan,
                                        input(plan, ""),
                                        input(plan, " of y"),
                                        BY_KEY,
                                        false));

        assertThat(found).isEqualTo(repeated(Double.doubleToLongBits(1)));
    }

    @Test
    void semiJoin() {
        long[] kept =
                lastColumn(2, plan -> SemiJoin.of(plan, input(plan, ""), input(plan, " of y")));

        assertThat(kept).hasSize(tuples);
    }

    @Test
    void serverAllocation() {
        long[] last =
                lastColumn(
                        1,
                        plan ->
                                ServerAllocation.of(
                                        plan,
                                        input(plan, ""),
                                        KEY,
                                        Label.attribute("key"),
                                        List.of(
                                                Label.statistic("first"),
                                                Label.statistic("last"))));

        assertThat(last).isEqualTo(repeated(4));
    }

    @Test
    void parallelPacking() {
        long[] groups =
                lastColumn(
                        1,
                        plan ->
                                ParallelPacking.of(
                                        plan,
                                        input(plan, ""),
                                        Label.attribute("size"),
                                        10,
                                        Label.statistic("group")));

        int[] sizes = new int[(int) Arrays.stream(groups).distinct().count()];
        Arrays.stream(groups).forEach(group -> sizes[(int) group]++);
        assertThat(groups).hasSize(tuples);
        assertThat(Arrays.stream(sizes).filter(size -> size > 10)).isEmpty();
        assertThat(Arrays.stream(sizes).filter(size -> size < 5)).hasSizeLessThan(2);
    }

    /**
     * Runs a primitive on tuples (5, 1.0), checks its load, and returns its last column, sorted.
     */
    private long[] lastColumn(int inputs, Function<PlanBuilder, Relation> primitive) {
        PlanBuilder plan = new PlanBuilder(workers);
        Table last = primitive.apply(plan).table();
        Table result = plan.table(last.width(), Table.Route.RESULT);
        plan.step(
                "",
                List.of(last),
                List.of(result),
                worker -> worker.read(last).forEach(worker.write(result)));
        Page page = new Page(2);
        for (int row = 0; row < tuples; row++) {
            page.column(0).addWord(5);
            page.column(1).addReal(1);
        }
        page.endRows(tuples);
        LongStream.Builder words = LongStream.builder();
        LocalRunner.Outcome outcome =
                new LocalRunner(plan.build())
                        .shuffled(tuples)
                        .run(
                                Collections.nCopies(inputs, page),
                                rows ->
                                        Arrays.stream(
                                                        rows.column(last.width() - 1).words(),
                                                        0,
                                                        rows.rows())
                                                .forEach(words));

        assertThat((double) outcome.peakLoad())
                .isLessThanOrEqualTo(2.0 * inputs * tuples / workers + 2 * workers);
        assertThat(outcome.rounds()).hasSizeLessThanOrEqualTo(4);
        return words.build().sorted().toArray();
    }

    private long[] repeated(long word) {
        return LongStream.generate(() -> word).limit(tuples).toArray();
    }

    private static Relation input(PlanBuilder plan, String suffix) {
        return new Relation(plan.input(2), Label.attributes(List.of("key", "size" + suffix)));
    }
}
