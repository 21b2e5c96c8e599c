package io.flinkmpc.planner.cost;

import io.flinkmpc.core.hypergraph.CyclicParts;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.RealSum;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.flink.annotation.Internal;

/**
 * Prices a cyclic join by its {@link CyclicParts}. The parts' results have to move, which they need
 * not where one grid takes the whole query and each cell decomposes it. So this is for parts that
 * are expected to be small.
 */
@Internal
public record CyclicPartCosts(CyclicParts parts, List<Estimate> relations, int workers) {
    public static CyclicPartCosts of(List<Estimate> relations, int workers) {
        return new CyclicPartCosts(
                CyclicParts.of(Estimate.hypergraph(relations)), relations, workers);
    }

    /**
     * Of the join by parts, where the estimates show that it beats one grid for the whole query:
     * that grid's cells would repeat each other's work, or have their output from a few results.
     *
     * @param shrinks whether a part sums to no more tuples than one of its relations has
     */
    public Optional<Cost> ifItBeatsAGrid(Predicate<List<Integer>> shrinks) {
        if (!hasParts()) {
            return Optional.empty();
        }
        CostModel model = CostModel.of(relations, workers);
        double moved =
                parts.cyclicNodes().stream()
                        .filter(shrinks.negate())
                        .mapToDouble(this::results)
                        .sum();
        boolean gains = parts.cyclicNodes().size() > 1 || growth() > Tuning.FEW_RESULTS;
        return gains && moved <= Math.sqrt(workers) * model.tuples()
                ? Optional.of(model.ofSending(Tuning.READS_BY_PARTS * model.tuples() + moved))
                : Optional.empty();
    }

    /** Whether too little is known to tell, and measuring might show that it does. */
    public boolean areWorthMeasuring() {
        return hasParts()
                && CostModel.of(relations, workers).canPay(Tuning.READS_BY_PARTS)
                && !(parts.cyclicNodes().size() == 1 && growth() <= Tuning.FEW_RESULTS)
                && Double.isNaN(JoinSizes.withTypicalKeys(relations));
    }

    /** The expected results of a part; NaN if they are unknown. */
    public double results(List<Integer> part) {
        return JoinSizes.withTypicalKeys(JoinShape.pick(relations, part));
    }

    private boolean hasParts() {
        return parts.decomposes() && parts.nodes().size() > 1;
    }

    /** How many results each result of the only part is typically in; NaN if that is unknown. */
    private double growth() {
        JoinTree tree = parts.tree().rerooted(parts.nodes().indexOf(parts.cyclicNodes().get(0)));
        return tree.bottomUp().stream()
                .filter(node -> node != tree.root())
                .mapToDouble(
                        node ->
                                JoinSizes.degree(
                                        relations.get(parts.nodes().get(node).get(0)),
                                        tree.sharedWithParent(node)))
                .reduce(1, RealSum::product);
    }
}
