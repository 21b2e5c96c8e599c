package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Standouts;
import io.flinkmpc.local.Combiner;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.RealSum;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The steps that give every worker the exact size of each relation and a {@link Histogram} of each
 * dimension, from samples.
 *
 * <p>Sampled values are summed at their owners, who broadcast what stands out: two rounds. A few
 * workers save a round by each broadcasting what stands out in its own sample. Without weights from
 * a {@link CountingSweep}, a value's output is taken to be the product of its degrees.
 */
final class KeySampling {
    private static final int LARGEST_SAMPLE = 8192;

    /** Samples that go to owners add at most this fraction to the load. */
    private static final double SAMPLE_LOAD = 0.2;

    private static final int BUCKETS_PER_OWNER = 4;
    private static final int LEAST_BUCKETS = 64;

    private final List<Relation> relations;
    private final List<Dimension> dimensions;
    private final GlobalSums sizes;
    private final boolean direct;
    private final int bucketCount;
    private final List<SumByKey> sums = new ArrayList<>();
    private final List<Table> heavy = new ArrayList<>();
    private final List<Table> buckets = new ArrayList<>();

    /** Adds the steps. */
    KeySampling(PlanBuilder plan, List<Relation> relations) {
        this.relations = relations;
        dimensions = Dimension.of(Relation.hypergraph(relations));
        sizes = GlobalSums.sizes(plan, relations);
        direct = plan.workers() <= ValueStatistics.FEW_WORKERS;
        bucketCount = plan.workers() * Math.max(BUCKETS_PER_OWNER, LEAST_BUCKETS / plan.workers());
        for (Dimension dimension : dimensions) {
            Map<String, Annotation> columns = new LinkedHashMap<>();
            IntStream.range(0, sumCount(dimension))
                    .forEach(index -> columns.put("#" + index, RealSum.INSTANCE));
            sums.add(new SumByKey(plan, dimension.key(), columns, dimension.seed()));
            heavy.add(
                    plan.table(
                            dimension.key().size() + 1 + dimension.holders().size(),
                            Table.Route.BROADCAST));
            buckets.add(plan.table(2 + dimension.holders().size(), Table.Route.BROADCAST));
        }
        List<Table> writes =
                direct
                        ? Stream.concat(heavy.stream(), buckets.stream()).toList()
                        : sums.stream().map(sum -> sum.partial().table()).toList();
        plan.step("sample join keys", Relation.tables(relations), writes, this::sample);
        for (int index = 0; index < dimensions.size() && !direct; index++) {
            int dimension = index;
            Table values = sums.get(index).finish(plan).table();
            plan.step(
                    "",
                    List.of(values),
                    List.of(heavy.get(index), buckets.get(index)),
                    worker -> summarise(worker, dimension, worker.read(values).readAll()));
        }
    }

    ValueStatistics statistics() {
        return new ValueStatistics(dimensions, sizes.table(), heavy, buckets, bucketCount);
    }

    /** A sampled value has a weight, then for each holder a degree and the tuples drawn. */
    private static int sumCount(Dimension dimension) {
        return 1 + 2 * dimension.holders().size();
    }

    private void sample(Worker worker) {
        double input =
                relations.stream()
                        .mapToLong(relation -> worker.read(relation.table()).rows())
                        .sum();
        int holdings = dimensions.stream().mapToInt(dimension -> dimension.holders().size()).sum();
        double size =
                direct
                        ? LARGEST_SAMPLE
                        : Math.min(LARGEST_SAMPLE, 4 + SAMPLE_LOAD * input / holdings);
        List<String> keys =
                dimensions.stream().flatMap(dimension -> dimension.key().stream()).toList();
        Map<Integer, Sample> samples = new HashMap<>();
        for (int index = 0; index < dimensions.size(); index++) {
            Dimension dimension = dimensions.get(index);
            int holders = dimension.holders().size();
            Page values = new Page(dimension.key().size() + sumCount(dimension));
            List<Annotation> annotations =
                    Collections.nCopies(sumCount(dimension), RealSum.INSTANCE);
            PageSink sink =
                    direct
                            ? new Combiner(
                                    dimension.key().size(),
                                    annotations,
                                    Long.MAX_VALUE,
                                    page -> values.addRange(page, 0, page.rows()))
                            : sums.get(index).open(worker);
            for (int holder = 0; holder < holders; holder++) {
                Relation relation = relations.get(dimension.holders().get(holder));
                List<String> own = keys.stream().filter(relation.columns()::contains).toList();
                Sample sample =
                        samples.computeIfAbsent(
                                dimension.holders().get(holder),
                                unused -> new Sample(worker, relation, own, size));
                Column[] terms = new Column[sumCount(dimension)];
                Arrays.fill(terms, Column.repeat(0, sample.tuples().rows()));
                terms[0] = sample.weights();
                terms[1 + holder] = sample.counts();
                terms[1 + holders + holder] = RealSum.ones(sample.tuples().rows());
                sink.add(
                        sample.tuples()
                                .select(JoinShape.positions(own, dimension.key()))
                                .with(terms));
            }
            sink.flush();
            if (direct) {
                summarise(worker, index, values);
            }
        }
    }

    private void summarise(Worker worker, int index, Page values) {
        int keyWidth = dimensions.get(index).key().size();
        int holders = dimensions.get(index).holders().size();
        int ownBuckets = direct ? bucketCount : bucketCount / worker.count();
        Standouts standouts = new Standouts(2, 3 * ownBuckets, 0.5 / ownBuckets);
        Page bars =
                values.select(IntStream.rangeClosed(keyWidth + 1, keyWidth + holders).toArray());
        Column weights = new Column();
        for (int row = 0; row < values.rows(); row++) {
            double[] sampled = values.reals(row, keyWidth);
            double input = Arrays.stream(sampled, 1, 1 + holders).sum();
            weights.addReal(
                    sampled[0] > 0
                            ? sampled[0]
                            : input / holders + guessOutput(sampled, holders, worker));
            standouts.add(weights.real(row), input);
        }
        long[] numbers = standouts.numbers();
        IntPredicate isHeavy = row -> Arrays.binarySearch(numbers, row) >= 0;
        Page keys = values.first(keyWidth);
        worker.write(heavy.get(index)).add(keys.with(weights).with(bars).filter(isHeavy));
        Column bucket = new Column();
        Arrays.stream(Hashes.buckets(keys, dimensions.get(index).seed(), bucketCount))
                .forEach(bucket::addWord);
        PageSink byBucket =
                new Combiner(
                        1,
                        Collections.nCopies(1 + holders, RealSum.INSTANCE),
                        Long.MAX_VALUE,
                        worker.write(buckets.get(index)));
        byBucket.add(new Page(values.rows(), bucket, weights).with(bars).filter(isHeavy.negate()));
        byBucket.flush();
    }

    /** The product of a value's degrees, where at least two holders were seen to repeat it. */
    private double guessOutput(double[] sampled, int holders, Worker worker) {
        double workers = direct ? worker.count() : 1;
        double product = 1;
        int repeating = 0;
        for (int holder = 0; holder < holders; holder++) {
            if (sampled[1 + holders + holder] > 1) {
                product = RealSum.product(product, sampled[1 + holder] * workers);
                repeating++;
            }
        }
        return repeating > 1 ? product / workers : 0;
    }
}
