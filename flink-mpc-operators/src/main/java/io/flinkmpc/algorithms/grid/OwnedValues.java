package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Standouts;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The sampled values of one dimension at one owner, and what worker 0 is told of them. */
final class OwnedValues {
    private final Dimension dimension;
    private final Page values;

    /** Takes each value, followed by the columns of a {@link SampledValue}. */
    OwnedValues(Dimension dimension, Page values) {
        this.dimension = dimension;
        this.values = values;
    }

    /** Writes the rows of a {@link Histogram}: the values that stand out, and buckets of others. */
    void writeBars(int bucketCount, int owners, PageSink heavy, PageSink buckets) {
        int keyWidth = dimension.key().size();
        int holders = dimension.holders().size();
        int ownBuckets = bucketCount / owners;
        Standouts standouts = new Standouts(2, 3 * ownBuckets, 0.5 / ownBuckets);
        Column weights = new Column();
        for (int row = 0; row < values.rows(); row++) {
            SampledValue value = SampledValue.read(dimension, values, row);
            weights.addReal(value.output());
            standouts.add(weights.real(row), value.input());
        }
        long[] numbers = standouts.numbers();
        IntPredicate isHeavy = row -> Arrays.binarySearch(numbers, row) >= 0;
        Page keys = values.first(keyWidth);
        Page bars =
                values.select(IntStream.rangeClosed(keyWidth + 1, keyWidth + holders).toArray());
        heavy.add(keys.with(weights).with(bars).filter(isHeavy));

        Column bucket = new Column();
        Arrays.stream(Hashes.buckets(keys, dimension.seed(), bucketCount)).forEach(bucket::addWord);
        PageSink byBucket =
                new Combiner(
                        1,
                        Collections.nCopies(1 + holders, RealSum.INSTANCE),
                        Long.MAX_VALUE,
                        buckets);
        byBucket.add(new Page(values.rows(), bucket, weights).with(bars).filter(isHeavy.negate()));
        byBucket.flush();
    }

    /** One row: for each holder, the sum of its squared degrees and its largest degree. */
    Page degrees() {
        double[] moments = new double[2 * dimension.holders().size()];
        for (int row = 0; row < values.rows(); row++) {
            SampledValue value = SampledValue.read(dimension, values, row);
            for (int holder = 0; holder < dimension.holders().size(); holder++) {
                moments[2 * holder] += value.squaredDegree(holder);
                moments[2 * holder + 1] =
                        Math.max(moments[2 * holder + 1], value.provenDegree(holder));
            }
        }
        return Page.ofReals(moments);
    }
}
