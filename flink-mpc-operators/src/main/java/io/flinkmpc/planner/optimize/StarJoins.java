package io.flinkmpc.planner.optimize;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.planner.cost.JoinSizes;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Plans a join in which small relations hang on large ones, as dimensions do on facts. The small
 * ones are broadcast, and are presumed not to enlarge the join unless the statistics say that they
 * do. So only the large ones decide how many rounds there are.
 */
final class StarJoins {
    private final InnerJoin join;
    private final List<Estimate> estimates;
    private final int largest;

    private StarJoins(InnerJoin join) {
        this.join = join;
        this.estimates = join.estimates();
        this.largest =
                Collections.max(
                        all(),
                        Comparator.comparing(
                                        (Integer relation) ->
                                                !join.inputs().get(relation).isHinted())
                                .thenComparingDouble(relation -> estimates.get(relation).rows()));
    }

    static Optional<Subplan> choose(InnerJoin join) {
        return join.workers() == 1 ? Optional.empty() : new StarJoins(join).plan();
    }

    private Optional<Subplan> plan() {
        List<Integer> large = all().stream().filter(relation -> !isSmall(relation)).toList();
        if (large.size() == estimates.size()) {
            return Optional.empty();
        }
        if (large.size() == 1) {
            return star(large.get(0)).map(this::ofStar);
        }
        List<JoinOrder.Leaf> leaves = leaves();
        return leaves.size() == estimates.size() || JoinSizes.showGrowth(estimates)
                ? Optional.empty()
                : new GreedyOrder(estimates, join.workers(), true)
                        .over(leaves)
                        .flatMap(order -> ofOrder(order, leaves.size()));
    }

    private boolean isSmall(int relation) {
        return relation != largest
                && join.inputs().get(relation).isSmallBeside(estimates.get(largest));
    }

    private List<Integer> all() {
        return IntStream.range(0, estimates.size()).boxed().toList();
    }

    /** All others as the build sides of one relation, if a tuple of that has few results. */
    private Optional<JoinOrder.Leaf> star(int probe) {
        List<Integer> rest = new ArrayList<>(all());
        rest.remove(Integer.valueOf(probe));
        JoinOrder.Leaf leaf = new JoinOrder.Leaf(probe, List.of());
        while (!rest.isEmpty()) {
            Estimate joined = leaf.estimate(estimates);
            Integer next =
                    Collections.min(
                            rest,
                            Comparator.comparingDouble(
                                    build ->
                                            JoinSizes.presumedFanOut(
                                                    joined, estimates.get(build))));
            rest.remove(next);
            leaf = leaf.with(next);
        }
        return Optional.of(leaf)
                .filter(
                        whole ->
                                whole.maxResultsOfATuple(estimates, JoinSizes::presumedFanOut)
                                        <= Tuning.FEW_RESULTS);
    }

    /**
     * Only sums can leave a scan smaller than they came, so an enumeration joins at the workers.
     */
    private Subplan ofStar(JoinOrder.Leaf leaf) {
        OrderSearch.Priced priced =
                new OrderSearch.Priced(
                        leaf,
                        join.costs().ofOrder(leaf, estimates, join.output(), !join.isGrouped()));
        if (!join.isGrouped()) {
            return OrderedJoins.chosen(join, priced, false);
        }
        List<Subplan> sides = JoinShape.pick(join.inputs(), leaf.relations());
        ScanOrder scans = sides.get(0).settings().scans();
        if (!sides.stream()
                .skip(1)
                .allMatch(build -> scans.mayFeed(build.node(), sides.get(0).node()))) {
            return join.summing(sum -> OrderedJoins.chosen(sum, priced, true));
        }
        boolean mayGrow = leaf.grows(estimates) && join.elimination().remaining().size() > 1;
        return join.over(sides)
                .summing(sum -> sum.by(new Join.InScan(mayGrow)).costing(priced.cost()));
    }

    /**
     * Hangs each small relation on one that has all its keys and that it does not enlarge. One that
     * connects two others stays a leaf, like the large ones.
     */
    private List<JoinOrder.Leaf> leaves() {
        Map<Integer, JoinOrder.Leaf> leaves = new TreeMap<>();
        all().forEach(relation -> leaves.put(relation, new JoinOrder.Leaf(relation, List.of())));
        for (int before = 0; before != leaves.size(); ) {
            before = leaves.size();
            for (int build : List.copyOf(leaves.keySet())) {
                Optional<JoinOrder.Leaf> probe =
                        isSmall(build) ? holderOfKeys(build, leaves.values()) : Optional.empty();
                if (probe.isPresent()) {
                    List<Integer> moved = Objects.requireNonNull(leaves.remove(build)).relations();
                    leaves.put(
                            probe.get().probe(),
                            new JoinOrder.Leaf(
                                    probe.get().probe(),
                                    Relation.concat(probe.get().builds(), moved)));
                }
            }
        }
        return List.copyOf(leaves.values());
    }

    private Optional<JoinOrder.Leaf> holderOfKeys(int build, Collection<JoinOrder.Leaf> leaves) {
        Estimate own = estimates.get(build);
        List<JoinOrder.Leaf> others =
                leaves.stream().filter(leaf -> leaf.probe() != build).toList();
        List<String> keys =
                others.stream()
                        .flatMap(leaf -> own.sharedWith(estimates.get(leaf.probe())).stream())
                        .toList();
        return others.stream()
                .filter(leaf -> estimates.get(leaf.probe()).attributes().containsAll(keys))
                .filter(leaf -> JoinSizes.presumedFanOut(estimates.get(leaf.probe()), own) <= 1)
                .max(Comparator.comparingDouble(leaf -> estimates.get(leaf.probe()).rows()));
    }

    /**
     * One skew join is optimal for an enumeration. More may have a large intermediate result, so
     * the job weighs them against a grid. A large input that is grouped is left to eager
     * aggregation.
     */
    private Optional<Subplan> ofOrder(JoinOrder order, int leaves) {
        boolean cannotGrow = order.estimate(estimates).maxRows() <= join.costs().tuples();
        if (join.isGrouped() && !cannotGrow && join.needsGuarantee()) {
            return Optional.empty();
        }
        OrderSearch.Priced priced =
                new OrderSearch.Priced(
                        order,
                        join.costs().ofOrder(order, estimates, join.output(), !join.isGrouped()));
        return Optional.of(
                join.summing(
                        sum ->
                                cannotGrow || leaves == 2
                                        ? OrderedJoins.chosen(sum, priced, true)
                                        : AdaptiveJoins.plan(sum, order)));
    }
}
