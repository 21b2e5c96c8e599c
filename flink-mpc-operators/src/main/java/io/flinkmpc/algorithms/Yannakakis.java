package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * The Yannakakis algorithm (Hu and Yi, section 4.1), for any acyclic query: remove the dangling
 * tuples, then join up the tree with optimal binary joins. Its load is O(IN/p + OUT/p).
 */
@Internal
public final class Yannakakis implements Candidate {
    private final Joins joins;
    private final SemiJoinReduction reduction;
    private final JoinTree tree;

    /** For each relation but the root: the size of its parent's join once its subtree is in it. */
    private final GlobalSums intermediates;

    private Yannakakis(Joins joins, SemiJoinReduction reduction, GlobalSums intermediates) {
        this.joins = joins;
        this.reduction = reduction;
        this.tree = reduction.tree();
        this.intermediates = intermediates;
    }

    /** Adds the step that measures the intermediate results. */
    public static Yannakakis measuring(Joins joins, SemiJoinReduction reduction) {
        List<Table> reads = Relation.tables(reduction.relations());
        return new Yannakakis(
                joins,
                reduction,
                GlobalSums.of(
                        joins.plan(),
                        reads,
                        reads.size(),
                        (worker, sizes) -> measure(worker, reduction, sizes)));
    }

    @Override
    public void join(List<Relation> relations, Destination destination) {
        BinaryJoin.chainInto(joins, withSubtrees(tree.root(), relations, destination), destination);
    }

    @Override
    public List<Table> statistics() {
        return List.of(intermediates.table(), reduction.totals());
    }

    @Override
    public double predictedLoad(Worker worker) {
        double[] sizes = intermediates.read(worker);
        List<Integer> last = childrenInOrder(tree, tree.root());
        sizes[last.get(last.size() - 1)] = 0;
        // The two largest intermediate results can meet in one round.
        Arrays.sort(sizes);
        double tuples =
                sizes[sizes.length - 1]
                        + sizes[sizes.length - 2] / 2
                        + reduction.size(worker, relation -> true) / 2;
        return reduction.load(worker, Math.max(tuples, reduction.size(worker, relation -> true)));
    }

    /** A relation, then the join of each of its children's subtrees. */
    private List<Relation> withSubtrees(
            int node, List<Relation> relations, Destination destination) {
        List<Relation> parts = new ArrayList<>(List.of(relations.get(node)));
        for (int child : childrenInOrder(tree, node)) {
            Set<String> needed = Joins.needed(destination, List.of(relations.get(node)));
            parts.add(BinaryJoin.chain(joins, withSubtrees(child, relations, destination), needed));
        }
        return parts;
    }

    /** Leaves first: they are joined while the larger subtrees are still being computed. */
    private static List<Integer> childrenInOrder(JoinTree tree, int node) {
        return tree.children(node).stream()
                .sorted(Comparator.comparingInt(child -> tree.children(child).size()))
                .toList();
    }

    private static void measure(Worker worker, SemiJoinReduction reduction, double[] sizes) {
        JoinTree tree = reduction.tree();
        for (int node : tree.bottomUp()) {
            List<Integer> children = childrenInOrder(tree, node);
            reduction
                    .relations()
                    .get(node)
                    .forEachReals(
                            worker,
                            children.stream().map(SemiJoinReduction::through).toList(),
                            counts -> {
                                double product = 1;
                                for (int index = 0; index < counts.length; index++) {
                                    product = RealSum.product(product, counts[index]);
                                    sizes[children.get(index)] += product;
                                }
                            });
        }
    }
}
