package io.flinkmpc.algorithms.grid;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The steps that make a {@link SampledKeys} of some relations, in two rounds: sampled values are
 * summed at their owners, who send worker 0 what stands out.
 *
 * <p>Tuples are sampled where they arise, in the scans if they are input. Without weights from a
 * {@link SemiJoinReduction}, a value's output is taken to be the product of its degrees.
 */
final class KeySampling {
    /** The most tuples that are drawn of a relation, for each worker. */
    private static final int LARGEST_SAMPLE = 8192;

    private static final int HOLDERS_OF_FULL_SAMPLES = 3;

    /** A relation with at most this many tuples for each worker is taken whole. */
    private static final int SMALLEST_SAMPLE = 16;

    /** The fraction of a relation that is drawn, and about what that adds to the load. */
    private static final double FRACTION = 0.1;

    /** The same after a reduction, which has cost far more. */
    private static final double WEIGHTED_FRACTION = 0.2;

    /** The most tuples of a relation that worker 0 gets. */
    private static final int LARGEST_JOIN_SAMPLE = 1 << 15;

    private final PlanBuilder plan;
    private final List<Relation> relations;
    private final List<Dimension> dimensions;
    private final List<SumByKey> sums = new ArrayList<>();

    /** The sample of the join stops in the owners' round, where it is spread like theirs. */
    private final List<Table> stopover = new ArrayList<>();

    private final SampledKeys sampled;

    /** An owner holds the samples of all relations on a key, so many of them each draw less. */
    private final double shrinking;

    private KeySampling(PlanBuilder plan, List<Relation> relations, boolean samplesJoin) {
        this.plan = plan;
        this.relations = relations;
        this.dimensions = Dimension.of(Relation.hypergraph(relations));
        int bucketCount = Histogram.bucketsFor(plan.workers());
        int holders = dimensions.stream().mapToInt(one -> one.holders().size()).max().orElse(1);
        this.shrinking = Math.min(1, (double) HOLDERS_OF_FULL_SAMPLES / holders);
        List<Table> degrees = new ArrayList<>();
        for (Dimension dimension : dimensions) {
            Map<Label, Annotation> columns = new LinkedHashMap<>();
            IntStream.range(0, SampledValue.width(dimension))
                    .forEach(
                            index ->
                                    columns.put(Label.statistic("term" + index), RealSum.INSTANCE));
            sums.add(new SumByKey(plan, dimension.key(), columns, dimension.seed()));
            degrees.add(plan.table(2 * dimension.holders().size(), Table.Route.SENT));
        }
        List<Table> joinSample = new ArrayList<>();
        for (int relation = 0; samplesJoin && relation < relations.size(); relation++) {
            joinSample.add(plan.table(1 + keysOf(relation).size(), Table.Route.SENT));
            stopover.add(plan.table(1 + keysOf(relation).size(), Table.Route.SENT));
        }
        this.sampled =
                new SampledKeys(
                        ValueStatistics.empty(
                                plan, dimensions, relations.size(), bucketCount, Table.Route.SENT),
                        degrees,
                        joinSample,
                        IntStream.range(0, relations.size()).mapToObj(this::keysOf).toList());
    }

    /** Adds the steps. */
    static SampledKeys sample(PlanBuilder plan, List<Relation> relations, boolean samplesJoin) {
        KeySampling sampling =
                plan.ofStatistics(() -> new KeySampling(plan, relations, samplesJoin));
        if (relations.get(0).columns().contains(SemiJoinReduction.WEIGHT)) {
            plan.step(
                    "sample join keys",
                    Relation.tables(relations),
                    sampling.written(),
                    sampling::sampleByWeight);
        } else {
            for (int index = 0; index < relations.size(); index++) {
                int relation = index;
                plan.tap(
                        relations.get(index).table(),
                        sampling.written(),
                        sender -> sampling.new Sampler(sender, relation));
            }
        }
        IntStream.range(0, sampling.dimensions.size()).forEach(sampling::summariseAtOwners);
        IntStream.range(0, sampling.stopover.size()).forEach(sampling::passOn);
        return sampling.sampled;
    }

    private List<Table> written() {
        List<Table> tables = new ArrayList<>(stopover);
        tables.add(sampled.values().sizes());
        sums.forEach(sum -> tables.add(sum.partial().table()));
        return tables;
    }

    private List<String> keysOf(int relation) {
        return dimensions.stream()
                .filter(dimension -> dimension.holders().contains(relation))
                .flatMap(dimension -> dimension.key().stream())
                .toList();
    }

    private void sampleByWeight(Worker worker) {
        double input =
                relations.stream()
                        .mapToLong(relation -> worker.read(relation.table()).rows())
                        .sum();
        int holdings = dimensions.stream().mapToInt(dimension -> dimension.holders().size()).sum();
        double size =
                Math.min(shrinking * LARGEST_SAMPLE, 4 + WEIGHTED_FRACTION * input / holdings);
        for (int index = 0; index < relations.size(); index++) {
            Relation relation = relations.get(index);
            int[] payload = relation.positions(relation.payload());
            double[] bytes = {0};
            PageStore store = worker.read(relation.table());
            store.forEach(page -> bytes[0] += page.select(payload).roughWireBytes());
            send(
                    worker,
                    index,
                    Sample.byWeight(worker, relation, keysOf(index), size),
                    store.rows(),
                    bytes[0]);
        }
    }

    private void send(Sender sender, int relation, Sample sample, long rows, double bytes) {
        if (rows == 0) {
            return;
        }
        sampled.values().addSize(sender, relation, rows, bytes);
        for (int index = 0; index < dimensions.size(); index++) {
            Dimension dimension = dimensions.get(index);
            if (dimension.holders().contains(relation)) {
                PageSink sink = sums.get(index).open(sender);
                sink.add(
                        sample.tuples()
                                .select(JoinShape.positions(keysOf(relation), dimension.key()))
                                .with(SampledValue.terms(dimension, relation, sample)));
                sink.flush();
            }
        }
    }

    private void passOn(int relation) {
        Table from = stopover.get(relation);
        Table to = sampled.joinSample().get(relation);
        plan.step(
                "",
                List.of(from),
                List.of(to),
                worker -> worker.read(from).forEach(worker.send(to).to(0)));
    }

    private void summariseAtOwners(int index) {
        Table values = sums.get(index).finish(plan).table();
        ValueStatistics collected = sampled.values();
        Table heavy = collected.heavy().get(index);
        Table buckets = collected.buckets().get(index);
        Table degrees = sampled.degrees().get(index);
        plan.step(
                "sum the samples",
                List.of(values),
                List.of(heavy, buckets, degrees),
                worker -> {
                    if (worker.read(values).rows() > 0) {
                        OwnedValues own =
                                new OwnedValues(
                                        dimensions.get(index), worker.read(values).readAll());
                        own.writeBars(
                                collected.bucketCount(),
                                worker.count(),
                                worker.send(heavy).to(0),
                                worker.send(buckets).to(0));
                        worker.send(degrees).to(0).add(own.degrees());
                    }
                });
    }

    /** Samples one task's tuples of a relation as they pass. */
    private final class Sampler implements PageSink {
        private final Sender sender;
        private final int relation;
        private final int[] keys;
        private final Reservoir.Size size;
        private final Reservoir reservoir;
        private long rows;
        private double bytes;

        Sampler(Sender sender, int relation) {
            double workers = (double) sender.count() / sender.senders();
            this.sender = sender;
            this.relation = relation;
            this.keys = relations.get(relation).keyPositions(keysOf(relation));
            this.size =
                    new Reservoir.Size(
                            FRACTION,
                            SMALLEST_SAMPLE * workers,
                            shrinking * LARGEST_SAMPLE * workers);
            this.reservoir =
                    new Reservoir(
                            keys.length,
                            Sample.random(relations.get(relation), sender),
                            size,
                            (long) (shrinking * Math.min(Sample.MOST_BYTES, sender.budget())));
        }

        @Override
        public void add(Page page) {
            rows += page.rows();
            bytes += page.roughWireBytes();
            reservoir.add(page.select(keys));
        }

        @Override
        public void flush() {
            send(sender, relation, reservoir.sample(size), rows, bytes);
            if (!sampled.joinSample().isEmpty()) {
                // Worker 0 gets about as many tuples as any worker's share.
                Sample few =
                        reservoir.sample(
                                new Reservoir.Size(
                                        1.0 / sender.count(),
                                        size.least(),
                                        (double) LARGEST_JOIN_SAMPLE / sender.senders()));
                sender.send(stopover.get(relation))
                        .inTurn(sender.index())
                        .add(SampledKeys.digests(few.tuples()).with(few.counts()));
            }
        }
    }
}
