package io.flinkmpc.algorithms.grid;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The estimated input and output along one dimension: of each heavy value, and of the other values
 * by hash bucket.
 */
@Internal
public final class Histogram {
    private static final int BUCKETS_PER_OWNER = 4;
    private static final int LEAST_BUCKETS = 64;

    /** Some values together: the results that they are in, and their tuples in each holder. */
    static final class Bar {
        double weight;
        final double[] degrees;

        Bar(int holders) {
            degrees = new double[holders];
        }
    }

    private final Dimension dimension;
    private final KeyTable heavyValues;
    private final List<Bar> heavy = new ArrayList<>();
    private final List<Bar> buckets = new ArrayList<>();

    /**
     * Adds up broadcast rows.
     *
     * @param heavyRows a value, its weight and its degrees
     * @param bucketRows a bucket's number, its weight and its degrees
     */
    Histogram(Dimension dimension, Page heavyRows, Page bucketRows, int bucketCount) {
        this.dimension = dimension;
        int keyWidth = dimension.key().size();
        heavyValues = new KeyTable(keyWidth);
        int[] numbers = heavyValues.add(heavyRows.first(keyWidth));
        IntStream.range(0, heavyValues.size())
                .forEach(value -> heavy.add(new Bar(dimension.holders().size())));
        IntStream.range(0, bucketCount)
                .forEach(bucket -> buckets.add(new Bar(dimension.holders().size())));
        for (int row = 0; row < numbers.length; row++) {
            add(heavy.get(numbers[row]), heavyRows.reals(row, keyWidth));
        }
        for (int row = 0; row < bucketRows.rows(); row++) {
            add(buckets.get((int) bucketRows.column(0).word(row)), bucketRows.reals(row, 1));
        }
    }

    static int heavyWidth(Dimension dimension) {
        return dimension.key().size() + 1 + dimension.holders().size();
    }

    static int bucketWidth(Dimension dimension) {
        return 2 + dimension.holders().size();
    }

    /** A number of buckets of which each worker can own equally many. */
    static int bucketsFor(int workers) {
        return workers * Math.max(BUCKETS_PER_OWNER, LEAST_BUCKETS / workers);
    }

    public Dimension dimension() {
        return dimension;
    }

    /** Numbers the heavy values. */
    public KeyTable heavyValues() {
        return heavyValues;
    }

    /** The tuples that one of the dimension's holders has with a heavy value. */
    public double degree(int value, int holder) {
        return heavy.get(value).degrees[holder];
    }

    List<Bar> heavy() {
        return heavy;
    }

    List<Bar> buckets() {
        return buckets;
    }

    double total(ToDoubleFunction<Bar> measure) {
        return Stream.concat(heavy.stream(), buckets.stream()).mapToDouble(measure).sum();
    }

    double largestPartOfOutput() {
        double output = total(bar -> bar.weight);
        return heavy.stream().mapToDouble(bar -> bar.weight / output).max().orElse(0);
    }

    /** The largest fraction of the input or the output that one value has. */
    double largestFraction() {
        double input = total(bar -> Arrays.stream(bar.degrees).sum());
        return heavy.stream()
                .mapToDouble(bar -> Arrays.stream(bar.degrees).sum() / input)
                .reduce(largestPartOfOutput(), Math::max);
    }

    private static void add(Bar bar, double[] values) {
        bar.weight += values[0];
        Arrays.setAll(bar.degrees, holder -> bar.degrees[holder] + values[1 + holder]);
    }
}
