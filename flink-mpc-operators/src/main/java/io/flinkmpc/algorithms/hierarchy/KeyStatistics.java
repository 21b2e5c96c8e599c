package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Standouts;
import io.flinkmpc.local.Combiner;
import io.flinkmpc.local.RealSum;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.KeyGroups;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.Side;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The steps that make the profiles of one node's keys known: of each heavy key to every worker, and
 * of all keys together to the owners of the parent's key.
 *
 * <p>For a root, the light keys are summed in hash buckets and broadcast too, so they can be packed
 * by their true input and output.
 */
final class KeyStatistics {
    static final int BUCKETS_PER_OWNER = 8;

    private static final int MOST_HEAVY_PER_OWNER = 16;

    private final KeyNode node;
    private final boolean isRoot;
    private final Relation totals;
    private final Table heavy;
    private final Table buckets;
    private final Relation upward;
    private final List<int[]> sizeColumns = new ArrayList<>();
    private final int weightColumn;

    /**
     * Adds the steps for a node whose children already have theirs.
     *
     * @param relations all relations; those that end here are replaced by their matched tuples
     */
    KeyStatistics(
            PlanBuilder plan,
            KeyNode node,
            KeyNode parent,
            List<KeyStatistics> children,
            List<Relation> relations) {
        this.node = node;
        this.isRoot = parent.key().isEmpty();
        List<Side> sides = new ArrayList<>();
        for (int relation : node.ending()) {
            List<Side.Sum> sums = new ArrayList<>(List.of(Side.Sum.count(name(sides.size(), 1))));
            if (relations.get(relation).columns().contains(CountingSweep.WEIGHT)) {
                sums.add(Side.Sum.real(name(sides.size(), 0), CountingSweep.WEIGHT));
            }
            sides.add(Side.tuples(relations.get(relation), sums));
        }
        for (KeyStatistics child : children) {
            int side = sides.size();
            sides.add(
                    Side.sumsOnly(
                            child.upward,
                            IntStream.range(0, child.subsets())
                                    .mapToObj(
                                            subset ->
                                                    Side.Sum.real(
                                                            name(side, subset), "#of" + subset))
                                    .toList()));
        }
        KeyGroups groups = new KeyGroups(plan, "degrees of " + node.key(), node.key(), sides);
        for (int side = 0; side < node.ending().size(); side++) {
            int relation = node.ending().get(side);
            relations.set(
                    relation,
                    groups.matched(side).project(plan, relations.get(relation).payload()));
        }
        totals = groups.totals();
        for (int relationCount : node.componentSizes()) {
            int side = sizeColumns.size();
            sizeColumns.add(
                    IntStream.range(0, 1 << relationCount)
                            .map(subset -> totals.columns().indexOf(name(side, subset)))
                            .toArray());
        }
        weightColumn = sizeColumns.get(0)[0];
        heavy = plan.table(node.key().size() + subsets(), Table.Route.BROADCAST);
        buckets = plan.table(1 + subsets(), Table.Route.BROADCAST);
        List<String> profile =
                IntStream.range(0, subsets()).mapToObj(subset -> "#of" + subset).toList();
        upward = Relation.local(plan, Relation.concat(parent.key(), profile));
        plan.step(
                "",
                List.of(totals.table()),
                List.of(heavy, buckets, upward.table()),
                this::summarise);
    }

    /** Each heavy key, then its profile. */
    Table heavy() {
        return heavy;
    }

    /** For a root: the number of each bucket that has light keys, then their summed profile. */
    Table buckets() {
        return buckets;
    }

    private int subsets() {
        return 1 << node.relations().size();
    }

    private void summarise(Worker worker) {
        PageStore keys = worker.read(totals.table());
        // Below a root no bucket evens out the light keys, so they must be lighter.
        int strictness = isRoot ? 1 : 2;
        Standouts standouts =
                new Standouts(
                        2, strictness * MOST_HEAVY_PER_OWNER, 0.5 / BUCKETS_PER_OWNER / strictness);
        double[] profile = new double[subsets()];
        keys.forEach(
                page -> {
                    for (int row = 0; row < page.rows(); row++) {
                        profile(page, row, profile);
                        standouts.add(profile[0], Profile.input(profile));
                    }
                });
        Summary summary = new Summary(worker, standouts.numbers());
        keys.forEach(summary);
        summary.flush();
    }

    private void profile(Page page, int row, double[] profile) {
        int length = 1;
        for (int[] columns : sizeColumns) {
            Profile.multiply(
                    profile,
                    length,
                    columns.length,
                    subset -> page.column(columns[subset]).real(row));
            length *= columns.length;
        }
        profile[0] = weightColumn < 0 ? profile[length - 1] : page.column(weightColumn).real(row);
    }

    /** The sum that is one side's weight (subset 0), or the size of a subset of its relations. */
    private static String name(int side, int subset) {
        return "#side" + side + "." + subset;
    }

    /** Broadcasts an owner's heavy keys, and sums its keys by bucket or by the parent's key. */
    private final class Summary implements PageSink {
        private final Worker worker;
        private final long[] heavyNumbers;
        private final PageSink sums;
        private long seen;

        Summary(Worker worker, long[] heavyNumbers) {
            this.worker = worker;
            this.heavyNumbers = heavyNumbers;
            Table table = isRoot ? buckets : upward.table();
            List<Annotation> annotations = Collections.nCopies(subsets(), RealSum.INSTANCE);
            this.sums =
                    new Combiner(
                            table.width() - subsets(),
                            annotations,
                            worker.workspace().budget(),
                            worker.write(table));
        }

        @Override
        public void add(Page page) {
            Page profiles = new Page(subsets());
            double[] profile = new double[subsets()];
            for (int row = 0; row < page.rows(); row++) {
                profile(page, row, profile);
                for (int subset = 0; subset < profile.length; subset++) {
                    profiles.column(subset).addReal(profile[subset]);
                }
            }
            profiles.endRows(page.rows());
            long first = seen;
            seen += page.rows();
            IntPredicate isHeavy = row -> Arrays.binarySearch(heavyNumbers, first + row) >= 0;
            Page keys = page.first(node.key().size());
            worker.write(heavy).add(keys.with(profiles).filter(isHeavy));
            if (isRoot) {
                Column bucket = new Column();
                Arrays.stream(SumByKey.buckets(keys, worker.count(), BUCKETS_PER_OWNER))
                        .forEach(bucket::addWord);
                sums.add(new Page(page.rows(), bucket).with(profiles).filter(isHeavy.negate()));
            } else {
                sums.add(keys.first(upward.columns().size() - subsets()).with(profiles));
            }
        }

        @Override
        public void flush() {
            sums.flush();
        }
    }
}
