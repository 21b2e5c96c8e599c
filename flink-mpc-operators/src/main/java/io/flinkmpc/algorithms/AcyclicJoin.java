package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.RealSum;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RelationSplit;
import io.flinkmpc.primitives.RowNumbers;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The output-optimal algorithm for any acyclic join (Hu and Yi, section 5.1), with load O(IN/p +
 * √(IN·OUT)/p).
 *
 * <p>It takes k + 2 sub-joins where the paper has 2^k + 1: step 2 splits by the first heavy child.
 * Each sub-join starts from its part of R(e0) and follows the join tree outwards. No tuple dangles
 * in the whole join, so none of an intermediate result dangles in its sub-join.
 */
@Internal
public final class AcyclicJoin implements Candidate {
    /** The most relations: step 3.1.3 can join that many at once. */
    public static final int MOST_RELATIONS = HierarchicalPlacement.MOST_RELATIONS;

    /**
     * Tells the tuples of R_H(e0) apart, so that joining its copies does not multiply duplicates.
     */
    private static final String ROW = "$row";

    private final Joins joins;
    private final CountingSweep sweep;
    private final String level;
    private final int depth;
    private final int e0;
    private final List<Integer> leaves;
    private final List<Integer> others = new ArrayList<>();
    private final GlobalSums intermediates;

    /**
     * The sizes from which the load is predicted.
     *
     * @param heavyInputs the inputs of the last joins of steps 2 and 3.1
     * @param lightJoin the result of step 3.2.1
     * @param lightOutput the results of the whole join that step 3.2 gives
     * @param extended by relation: its tuples, each joined with all but its largest extension
     */
    private record Sizes(
            double heavyInputs, double lightJoin, double lightOutput, double[] extended) {
        static int width(int relations) {
            return 3 + relations;
        }

        static Sizes of(double[] row) {
            return new Sizes(row[0], row[1], row[2], Arrays.copyOfRange(row, 3, row.length));
        }

        void copyTo(double[] row) {
            System.arraycopy(new double[] {heavyInputs, lightJoin, lightOutput}, 0, row, 0, 3);
            System.arraycopy(extended, 0, row, 3, extended.length);
        }
    }

    /** Step 1, the degrees, comes with the sweep. There are three relations or more. */
    AcyclicJoin(Joins joins, CountingSweep sweep, int depth) {
        this.joins = joins;
        this.sweep = sweep;
        this.depth = depth;
        this.level = depth == 0 ? "" : ", depth " + depth;
        JoinTree tree = sweep.tree();
        e0 =
                tree.bottomUp().stream()
                        .filter(
                                node ->
                                        tree.neighbours(node).size() > 1
                                                && tree.neighbours(node).size()
                                                                - leavesOf(node).size()
                                                        <= 1)
                        .max(Comparator.comparingInt(node -> leavesOf(node).size()))
                        .orElseThrow();
        leaves = leavesOf(e0);
        others.addAll(tree.rerooted(e0).bottomUp());
        others.removeIf(node -> node == e0 || leaves.contains(node));
        Collections.reverse(others);
        List<Table> reads = new ArrayList<>(Relation.tables(sweep.relations()));
        reads.add(sweep.totals().table());
        intermediates =
                GlobalSums.of(
                        joins.plan(),
                        reads,
                        Sizes.width(sweep.relations().size()),
                        (worker, row) -> measure(worker).copyTo(row));
    }

    /** The algorithm for a query: that of section 4.2 for line-3. */
    public static Candidate of(Joins joins, CountingSweep sweep) {
        return Line3.of(sweep.tree().hypergraph())
                .<Candidate>map(line -> new Line3Join(joins, line, sweep))
                .orElseGet(() -> new AcyclicJoin(joins, sweep, 0));
    }

    public static void join(Joins joins, List<Relation> relations, Destination destination) {
        if (relations.size() == 2) {
            BinaryJoin.into(joins, relations.get(0), relations.get(1), destination);
            return;
        }
        CountingSweep sweep = CountingSweep.of(joins.plan(), relations);
        of(joins, sweep).join(sweep.relations(), destination);
    }

    @Override
    public void join(List<Relation> relations, Destination destination) {
        List<Relation> center = splitCenter(relations.get(e0));
        List<Relation> rest = others.stream().map(node -> plain(relations.get(node))).toList();
        List<Relation> any = leaves.stream().map(node -> plain(relations.get(node))).toList();
        List<List<Relation>> halves =
                leaves.stream().map(node -> heavyAndLight(relations.get(node))).toList();
        List<Relation> light = halves.stream().map(both -> both.get(1)).toList();
        int k = leaves.size();
        for (int i = 0; i < k; i++) {
            // Step 2.1 is in the split. Steps 2.2 and 2.3: the heavy child is joined last.
            List<Relation> order = new ArrayList<>(List.of(center.get(i)));
            order.addAll(light.subList(0, i));
            order.addAll(any.subList(i + 1, k));
            order.addAll(rest);
            order.add(halves.get(i).get(0));
            joins.plan()
                    .phase(
                            "heavy child" + level,
                            () -> BinaryJoin.chainInto(joins, order, destination));
        }
        // With one child, light in the child means light in R(e0).
        if (k > 1) {
            joins.plan()
                    .phase(
                            "heavy product" + level,
                            () -> heavyCenter(center.get(k), light, rest, destination));
        }
        joins.plan()
                .phase(
                        "light" + level,
                        () -> lightCenter(center.get(k + 1), light, rest, destination));
    }

    /** Step 3.1. */
    private void heavyCenter(
            Relation heavy, List<Relation> light, List<Relation> rest, Destination destination) {
        Relation numbered = RowNumbers.add(joins.plan(), heavy, Label.attribute(ROW));
        Set<String> needed = new HashSet<>(destination.attributes());
        needed.add(ROW);
        List<Relation> star = new ArrayList<>();
        star.add(BinaryJoin.chain(joins, prepend(numbered, rest), needed));
        for (Relation child : light) {
            // The copy leaves the attributes and annotations of R(e0) to the join of step 3.1.1.
            Relation copy =
                    numbered.project(
                            joins.plan(),
                            Label.attributes(
                                    Relation.concat(List.of(ROW), child.sharedWith(heavy))));
            Set<String> own = new HashSet<>(needed);
            own.addAll(Condition.attributesOf(joins.conditions()));
            heavy.attributes().forEach(own::remove);
            star.add(BinaryJoin.chain(joins.with(List.of()), List.of(copy, child), own));
        }
        joins.joinLocally(
                "tall-flat join",
                new HierarchicalPlacement(joins.plan(), star, false).placed(),
                destination);
    }

    /** Step 3.2. */
    private void lightCenter(
            Relation center, List<Relation> light, List<Relation> rest, Destination destination) {
        if (rest.isEmpty()) {
            BinaryJoin.chainInto(joins, prepend(center, light), destination);
            return;
        }
        List<Relation> residual =
                prepend(
                        BinaryJoin.chain(
                                joins, prepend(center, light), Joins.needed(destination, rest)),
                        rest);
        CountingSweep next = CountingSweep.along(joins.plan(), residual, residualTree(residual));
        new AcyclicJoin(joins, next, depth + 1).join(next.relations(), destination);
    }

    /** The join tree without the children of e0, so that its result stays a leaf, outside N_β. */
    private JoinTree residualTree(List<Relation> residual) {
        List<Integer> nodes = Stream.concat(Stream.of(e0), others.stream()).toList();
        JoinTree outwards = sweep.tree().rerooted(e0);
        int[] parents =
                nodes.stream().mapToInt(node -> nodes.indexOf(outwards.parent(node))).toArray();
        JoinTree tree = JoinTree.topDown(Relation.hypergraph(residual), parents);
        return tree.bottomUp().stream()
                .map(tree::rerooted)
                .min(Comparator.comparingInt(JoinTree::height))
                .orElseThrow();
    }

    /** R(e0) by its first heavy child; then R_H(e0); then R_L(e0). */
    private List<Relation> splitCenter(Relation center) {
        List<String> names = new ArrayList<>();
        IntStream.rangeClosed(1, leaves.size())
                .forEach(i -> names.add("5.1 step 2, child " + i + level));
        names.addAll(List.of("5.1 step 3.1" + level, "5.1 step 3.2" + level));
        int[] degrees = center.positions(degreeColumns());
        return RelationSplit.of(
                joins.plan(),
                center,
                center.payload(),
                names,
                List.of(sweep.totals().table()),
                worker -> {
                    double threshold = threshold(worker);
                    return RelationSplit.byReals(degrees, reals -> partOf(reals, threshold));
                });
    }

    private List<Relation> heavyAndLight(Relation leaf) {
        int[] degree = leaf.positions(List.of(CountingSweep.DEGREE));
        return RelationSplit.of(
                joins.plan(),
                leaf,
                leaf.payload(),
                List.of("", ""),
                List.of(sweep.totals().table()),
                worker -> {
                    double threshold = threshold(worker);
                    return RelationSplit.byReals(degree, reals -> reals[0] >= threshold ? 0 : 1);
                });
    }

    private int partOf(double[] degrees, double threshold) {
        double product = 1;
        for (int i = 0; i < leaves.size(); i++) {
            if (degrees[i] >= threshold) {
                return i;
            }
            product *= degrees[i];
        }
        return product >= threshold ? leaves.size() : leaves.size() + 1;
    }

    /**
     * τ = √(OUT/N_β), where N_β counts the inner nodes: the results of step 3.2.1 are leaves, and
     * may be far larger than the input. A child with one tuple for a key is always light.
     */
    private double threshold(Worker worker) {
        return Math.max(
                2,
                Math.sqrt(
                        sweep.out(worker)
                                / Math.max(
                                        1,
                                        sweep.size(
                                                worker,
                                                node ->
                                                        sweep.tree().neighbours(node).size()
                                                                > 1))));
    }

    @Override
    public List<Table> statistics() {
        return List.of(intermediates.table(), sweep.totals().table());
    }

    /**
     * The inputs of the last joins are measured for the first level. For the recursion they are
     * estimated: at best, a tuple is joined with all but its largest extension before the last
     * join.
     */
    @Override
    public double predictedLoad(Worker worker) {
        Sizes sizes = Sizes.of(intermediates.read(worker));
        double lightShare = sizes.lightOutput / Math.max(1, sweep.out(worker));
        double recursion = Arrays.stream(sizes.extended).max().orElse(0) * lightShare;
        double input = sweep.size(worker, node -> true);
        return (input
                                + Math.max(
                                        input / 2,
                                        sizes.heavyInputs + Math.max(sizes.lightJoin, recursion)))
                        * CountingSweep.OVERHEAD
                        / worker.count()
                + Math.sqrt(sweep.out(worker) / worker.count());
    }

    private Sizes measure(Worker worker) {
        double threshold = threshold(worker);
        int k = leaves.size();
        DoubleAdder heavyInputs = new DoubleAdder();
        DoubleAdder lightJoin = new DoubleAdder();
        DoubleAdder lightOutput = new DoubleAdder();
        Consumer<double[]> ofCenter =
                reals -> {
                    int part = partOf(reals, threshold);
                    double weight = reals[k];
                    double product = Arrays.stream(reals, 0, k).reduce(1, RealSum::product);
                    if (part < k) {
                        heavyInputs.add(weight / reals[part]);
                    } else if (part == k) {
                        heavyInputs.add(weight / product + Arrays.stream(reals, 0, k).sum());
                    } else {
                        lightJoin.add(others.isEmpty() ? product / reals[k - 1] : product);
                        lightOutput.add(weight);
                    }
                };
        sweep.relations()
                .get(e0)
                .forEachReals(
                        worker,
                        Relation.concat(degreeColumns(), List.of(CountingSweep.WEIGHT)),
                        ofCenter);
        double[] extended = new double[sweep.relations().size()];
        for (int node : others) {
            List<Label> counts =
                    sweep.tree().neighbours(node).stream().map(CountingSweep::through).toList();
            sweep.relations()
                    .get(node)
                    .forEachReals(worker, counts, reals -> extended[node] += allButLargest(reals));
        }
        return new Sizes(heavyInputs.sum(), lightJoin.sum(), lightOutput.sum(), extended);
    }

    private static double allButLargest(double[] factors) {
        return Arrays.stream(factors).reduce(1, RealSum::product)
                / Arrays.stream(factors).max().orElse(1);
    }

    private List<Label> degreeColumns() {
        return leaves.stream().map(CountingSweep::through).toList();
    }

    private List<Integer> leavesOf(int node) {
        JoinTree tree = sweep.tree();
        return tree.neighbours(node).stream()
                .filter(other -> tree.neighbours(other).size() == 1)
                .toList();
    }

    private Relation plain(Relation relation) {
        return relation.project(joins.plan(), relation.payload());
    }

    private static List<Relation> prepend(Relation first, List<Relation> more) {
        return Stream.concat(Stream.of(first), more.stream()).toList();
    }
}
