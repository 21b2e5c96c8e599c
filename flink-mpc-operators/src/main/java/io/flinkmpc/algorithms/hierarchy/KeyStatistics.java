package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Standouts;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.KeyGroups;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.primitives.Side;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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
    private final Map<Integer, Relation> matched;

    private KeyStatistics(
            PlanBuilder plan,
            KeyNode node,
            KeyNode parent,
            Relation totals,
            Map<Integer, Relation> matched) {
        this.node = node;
        this.isRoot = parent.key().isEmpty();
        this.totals = totals;
        this.matched = matched;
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
        List<Label> profile =
                IntStream.range(0, subsets()).mapToObj(KeyStatistics::upwardSize).toList();
        upward = Relation.local(plan, Label.concat(parent.key(), profile));
    }

    /** Adds the steps for a node whose children already have theirs. It takes all relations. */
    static KeyStatistics of(
            PlanBuilder plan,
            KeyNode node,
            KeyNode parent,
            List<KeyStatistics> children,
            List<Relation> relations) {
        KeyGroups groups =
                KeyGroups.of(
                        plan,
                        "degrees of " + node.key(),
                        node.key(),
                        sides(node, children, relations));
        Map<Integer, Relation> matched = new TreeMap<>();
        for (int side = 0; side < node.ending().size(); side++) {
            int relation = node.ending().get(side);
            matched.put(
                    relation,
                    groups.matched(side).project(plan, relations.get(relation).payload()));
        }
        KeyStatistics own = new KeyStatistics(plan, node, parent, groups.totals(), matched);
        plan.step(
                "",
                List.of(own.totals.table()),
                List.of(own.heavy, own.buckets, own.upward.table()),
                own::summarise);
        return own;
    }

    /** The relations that end at the node, then the profiles from its children. */
    private static List<Side> sides(
            KeyNode node, List<KeyStatistics> children, List<Relation> relations) {
        List<Side> sides = new ArrayList<>();
        for (int relation : node.ending()) {
            List<Side.Sum> sums = new ArrayList<>(List.of(Side.Sum.count(name(sides.size(), 1))));
            if (relations.get(relation).columns().contains(SemiJoinReduction.WEIGHT)) {
                sums.add(Side.Sum.real(name(sides.size(), 0), SemiJoinReduction.WEIGHT));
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
                                                            name(side, subset), upwardSize(subset)))
                                    .toList()));
        }
        return sides;
    }

    /** The relations that end at the node, by number, without the tuples that dangle there. */
    Map<Integer, Relation> matched() {
        return matched;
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
        keys.forEach(
                page -> {
                    for (int row = 0; row < page.rows(); row++) {
                        standouts.add(weight(page, row), input(page, row));
                    }
                });
        Summary summary = new Summary(worker, standouts.numbers());
        keys.forEach(summary);
        summary.flush();
    }

    private double weight(Page page, int row) {
        if (weightColumn >= 0) {
            return page.column(weightColumn).real(row);
        }
        double results = 1;
        for (int[] columns : sizeColumns) {
            results = RealSum.product(results, page.column(columns[columns.length - 1]).real(row));
        }
        return results;
    }

    private double input(Page page, int row) {
        double tuples = 0;
        for (int[] columns : sizeColumns) {
            for (int single = 1; single < columns.length; single <<= 1) {
                tuples += page.column(columns[single]).real(row);
            }
        }
        return tuples;
    }

    /** What a profile follows from: the sizes of each component, then the keys and their weight. */
    private Page sizesOf(Page totalsPage) {
        Column weights = new Column();
        IntStream.range(0, totalsPage.rows())
                .forEach(row -> weights.addReal(weight(totalsPage, row)));
        int[] sizes =
                sizeColumns.stream()
                        .flatMapToInt(columns -> Arrays.stream(columns).skip(1))
                        .toArray();
        return totalsPage.select(sizes).with(RealSum.ones(totalsPage.rows()), weights);
    }

    /** The summed profiles of rows that end with the columns of {@link #sizesOf}. */
    private Page profiles(Page rows, int firstSize) {
        Page profiles = new Page(subsets());
        double[] profile = new double[subsets()];
        for (int row = 0; row < rows.rows(); row++) {
            double[] sizes = rows.reals(row, firstSize);
            int length = 1;
            int next = 0;
            for (int[] columns : sizeColumns) {
                int first = next;
                Profile.multiply(
                        profile, length, columns.length, subset -> sizes[first + subset - 1]);
                length *= columns.length;
                next += columns.length - 1;
            }
            profiles.column(0).addReal(sizes[next + 1]);
            for (int subset = 1; subset < profile.length; subset++) {
                profiles.column(subset).addReal(profile[subset] * sizes[next]);
            }
        }
        profiles.endRows(rows.rows());
        return profiles;
    }

    private static Label upwardSize(int subset) {
        return Label.statistic("of" + subset);
    }

    /** The sum that is one side's weight (subset 0), or the size of a subset of its relations. */
    private static Label name(int side, int subset) {
        return Label.statistic("side" + side + "." + subset);
    }

    /**
     * Broadcasts an owner's heavy keys, and sums its keys by bucket or by the parent's key. Keys
     * with the same degrees are counted first, since a profile has 2^m numbers.
     */
    private final class Summary implements PageSink {
        private final Worker worker;
        private final long[] heavyNumbers;
        private final PageSink alike;
        private final PageSink sums;
        private long seen;

        Summary(Worker worker, long[] heavyNumbers) {
            this.worker = worker;
            this.heavyNumbers = heavyNumbers;
            Table table = isRoot ? buckets : upward.table();
            int groupWidth = table.width() - subsets();
            long budget = worker.workspace().budget() / 2;
            PageSink byGroup =
                    new Combiner(
                            groupWidth,
                            Collections.nCopies(subsets(), RealSum.INSTANCE),
                            budget,
                            worker.write(table));
            this.sums = byGroup;
            this.alike =
                    new Combiner(
                            groupWidth
                                    + sizeColumns.stream()
                                            .mapToInt(columns -> columns.length - 1)
                                            .sum(),
                            Collections.nCopies(2, RealSum.INSTANCE),
                            budget,
                            rows ->
                                    byGroup.add(
                                            rows.first(groupWidth)
                                                    .with(profiles(rows, groupWidth))));
        }

        @Override
        public void add(Page page) {
            long first = seen;
            seen += page.rows();
            IntPredicate isHeavy = row -> Arrays.binarySearch(heavyNumbers, first + row) >= 0;
            Page keys = page.first(node.key().size());
            Page sizes = sizesOf(page);
            worker.write(heavy).add(keys.filter(isHeavy).with(profiles(sizes.filter(isHeavy), 0)));
            if (isRoot) {
                Column bucket = new Column();
                Arrays.stream(SumByKey.buckets(keys, worker.count(), BUCKETS_PER_OWNER))
                        .forEach(bucket::addWord);
                alike.add(new Page(page.rows(), bucket).with(sizes).filter(isHeavy.negate()));
            } else {
                alike.add(keys.first(upward.columns().size() - subsets()).with(sizes));
            }
        }

        @Override
        public void flush() {
            alike.flush();
            sums.flush();
        }
    }
}
