package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.hierarchy.HierarchicalPlacement;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RelationSplit;
import io.flinkmpc.primitives.RowNumbers;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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
    private final SemiJoinReduction reduction;
    private final String level;
    private final int depth;
    private final HeavyChildren split;
    private final AcyclicSizes sizes;

    private AcyclicJoin(
            Joins joins,
            SemiJoinReduction reduction,
            int depth,
            HeavyChildren split,
            AcyclicSizes sizes) {
        this.joins = joins;
        this.reduction = reduction;
        this.depth = depth;
        this.level = depth == 0 ? "" : ", depth " + depth;
        this.split = split;
        this.sizes = sizes;
    }

    /** Step 1, the degrees, comes with the reduction. There are three relations or more. */
    private static AcyclicJoin measuring(Joins joins, SemiJoinReduction reduction, int depth) {
        HeavyChildren split = HeavyChildren.of(reduction);
        return new AcyclicJoin(
                joins, reduction, depth, split, AcyclicSizes.of(joins.plan(), split));
    }

    /** The algorithm for a query: that of section 4.2 for line-3. */
    public static Candidate of(Joins joins, SemiJoinReduction reduction) {
        return Line3.of(reduction.tree().hypergraph())
                .<Candidate>map(line -> Line3Join.measuring(joins, line, reduction))
                .orElseGet(() -> measuring(joins, reduction, 0));
    }

    @Override
    public void join(List<Relation> relations, Destination destination) {
        List<Relation> center = splitCenter(relations.get(split.e0()));
        List<Relation> rest =
                split.others().stream().map(node -> plain(relations.get(node))).toList();
        List<Relation> any =
                split.leaves().stream().map(node -> plain(relations.get(node))).toList();
        List<List<Relation>> halves =
                split.leaves().stream().map(node -> heavyAndLight(relations.get(node))).toList();
        List<Relation> light = halves.stream().map(both -> both.get(1)).toList();
        int k = split.leaves().size();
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
                HierarchicalPlacement.place(joins.plan(), star, false),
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
        SemiJoinReduction next =
                SemiJoinReduction.along(joins.plan(), residual, residualTree(residual));
        measuring(joins, next, depth + 1).join(next.relations(), destination);
    }

    /** The join tree without the children of e0, so that its result stays a leaf, outside N_β. */
    private JoinTree residualTree(List<Relation> residual) {
        List<Integer> nodes =
                Stream.concat(Stream.of(split.e0()), split.others().stream()).toList();
        JoinTree outwards = reduction.tree().rerooted(split.e0());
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
        IntStream.rangeClosed(1, split.leaves().size())
                .forEach(i -> names.add("5.1 step 2, child " + i + level));
        names.addAll(List.of("5.1 step 3.1" + level, "5.1 step 3.2" + level));
        int[] degrees = center.positions(split.degreeColumns());
        return RelationSplit.of(
                joins.plan(),
                center,
                center.payload(),
                names,
                List.of(reduction.totals()),
                worker -> {
                    double threshold = split.threshold(worker);
                    return RelationSplit.byReals(degrees, reals -> split.partOf(reals, threshold));
                });
    }

    private List<Relation> heavyAndLight(Relation leaf) {
        int[] degree = leaf.positions(List.of(SemiJoinReduction.DEGREE));
        return RelationSplit.of(
                joins.plan(),
                leaf,
                leaf.payload(),
                List.of("", ""),
                List.of(reduction.totals()),
                worker -> {
                    double threshold = split.threshold(worker);
                    return RelationSplit.byReals(degree, reals -> reals[0] >= threshold ? 0 : 1);
                });
    }

    @Override
    public List<Table> statistics() {
        return sizes.tables();
    }

    @Override
    public double predictedLoad(Worker worker) {
        return sizes.predictedLoad(worker);
    }

    private Relation plain(Relation relation) {
        return relation.project(joins.plan(), relation.payload());
    }

    private static List<Relation> prepend(Relation first, List<Relation> more) {
        return Stream.concat(Stream.of(first), more.stream()).toList();
    }
}
