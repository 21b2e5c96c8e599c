package io.flinkmpc.primitives;

import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.bounds.Bounds;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Label;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Semi-joins with counts, up and down a join tree, with linear load. It removes the dangling tuples
 * and gives the output size (Hu and Yi, section 2), and tells each tuple how many results it is in.
 *
 * <p>For each neighbour in the tree, a tuple gets the number of ways to extend it through that
 * neighbour; its weight is the product of these. All are doubles that saturate: they steer planning
 * and never decide a result.
 */
@Internal
public final class SemiJoinReduction {
    /** The column with the number of results that a tuple is in. */
    public static final Label WEIGHT = Label.statistic("weight");

    /** The column of a leaf with the number of its tuples that share a tuple's key. */
    public static final Label DEGREE = Label.statistic("degree");

    /** About how much more than an even share a worker receives in a round of {@link KeyGroups}. */
    private static final double OVERHEAD = 1.15;

    private final JoinTree tree;
    private final List<Relation> relations;
    private final GlobalSums totals;

    SemiJoinReduction(JoinTree tree, List<Relation> relations, GlobalSums totals) {
        this.tree = tree;
        this.relations = List.copyOf(relations);
        this.totals = totals;
    }

    /** Adds the steps of a reduction along a given tree. */
    public static SemiJoinReduction along(PlanBuilder plan, List<Relation> inputs, JoinTree tree) {
        return new ReductionSteps(plan, inputs, tree).add();
    }

    /**
     * The reduction of an acyclic join whose L_instance the report shows, as far as it is measured.
     */
    public static SemiJoinReduction of(PlanBuilder plan, List<Relation> inputs) {
        return of(plan, inputs, true);
    }

    /**
     * The reduction of an acyclic join, which may be a part of the query that the report is about.
     */
    public static SemiJoinReduction of(PlanBuilder plan, List<Relation> inputs, boolean reports) {
        SemiJoinReduction reduction =
                SemiJoinReduction.along(plan, inputs, Relation.hypergraph(inputs).joinTree());
        if (reports) {
            reduction.reportBound(plan);
        }
        return reduction;
    }

    /** The column with the number of ways to extend a tuple through a neighbour. */
    public static Label through(int neighbour) {
        return Label.statistic("through" + neighbour);
    }

    public JoinTree tree() {
        return tree;
    }

    /** The relations without dangling tuples, with their weights. */
    public List<Relation> relations() {
        return relations;
    }

    /** The table with the sizes, which is broadcast. */
    public Table totals() {
        return totals.table();
    }

    /** OUT, for a step that reads {@link #totals()}. */
    public double out(Worker worker) {
        return ReductionTotals.of(totals.read(worker)).out();
    }

    /** The tuples left in some relations, for a step that reads {@link #totals()}. */
    public double size(Worker worker, IntPredicate counted) {
        ReductionTotals sums = ReductionTotals.of(totals.read(worker));
        return IntStream.range(0, relations.size()).filter(counted).mapToDouble(sums::size).sum();
    }

    /** L_instance over the subsets whose sizes the totals have. */
    private void reportBound(PlanBuilder plan) {
        plan.report(
                List.of(totals.table()),
                worker -> {
                    ReductionTotals sums = ReductionTotals.of(totals.read(worker));
                    Map<List<Integer>, Double> sizes = new HashMap<>();
                    for (int node : tree.bottomUp()) {
                        sizes.put(List.of(node), sums.size(node));
                        if (node != tree.root()) {
                            sizes.put(List.of(node, tree.parent(node)), sums.joinWithParent(node));
                        }
                    }
                    sizes.put(tree.bottomUp(), sums.out());
                    worker.facts().foresee(sums.out());
                    String name = Bound.INSTANCE.key();
                    worker.facts().add(Facts.BOUND + name, Bounds.instance(sizes, worker.count()));
                    worker.facts()
                            .put(
                                    Facts.BOUND_NOTE + name,
                                    "over connected subsets: each relation, neighbours in the join tree, and the whole join");
                });
    }

    /** The load of a binary join that receives so many tuples, and has all the results. */
    public double load(Worker worker, double tuples) {
        return tuples * OVERHEAD / worker.count() + Math.sqrt(out(worker) / worker.count());
    }
}
