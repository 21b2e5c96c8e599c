package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.JoinSample;
import io.flinkmpc.algorithms.grid.SampledKeys;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What worker 0 makes of {@link SampledKeys}: estimates of the relations, and of the join's output.
 */
final class SampledEstimates {

    private final Hypergraph graph;
    private final int workers;
    private final List<Estimate> estimates = new ArrayList<>();
    private final Optional<JoinSample> sample;

    SampledEstimates(Worker worker, SampledKeys samples, List<Estimate> before) {
        graph = Estimate.hypergraph(before);
        workers = worker.count();
        double[] sizes = samples.values().sizes(worker);
        double[] widths = samples.values().widths(worker);
        for (Estimate known : before) {
            int relation = estimates.size();
            Estimate.Values each =
                    new Estimate.Values(0, widths[relation] / known.attributes().size());
            estimates.add(known.measured(sizes[relation], (name, own) -> each));
        }
        List<Dimension> dimensions = samples.values().dimensions();
        for (int index = 0; index < dimensions.size(); index++) {
            Dimension dimension = dimensions.get(index);
            Iterator<SampledKeys.Repeats> repeats = samples.repeats(worker, index).iterator();
            for (int holder : dimension.holders()) {
                SampledKeys.Repeats own = repeats.next();
                Estimate.Degree degree =
                        new Estimate.Degree(dimension.key(), own.typical(), own.largest());
                estimates.set(holder, estimates.get(holder).with(degree));
            }
        }
        sample =
                samples.joinSample().isEmpty()
                        ? Optional.empty()
                        : Optional.of(samples.sampleOfJoin(worker));
    }

    List<Estimate> estimates() {
        return estimates;
    }

    /** A number that OUT is likely to reach; 0 where the sample shows too little. */
    double resultsAtLeast() {
        return sample.map(JoinSample::resultsAtLeast).orElse(0.0);
    }

    /**
     * The most results of one tuple of the relation that a grid cuts finest, in an acyclic join.
     */
    double maxResultsOfATuple(Grid grid) {
        int relation =
                IntStream.range(0, graph.size())
                        .boxed()
                        .max(Comparator.comparingInt(grid::parts))
                        .orElseThrow();
        JoinTree tree = graph.joinTree().rerooted(relation);
        return tree.bottomUp().stream()
                .filter(other -> other != relation)
                .mapToDouble(
                        other ->
                                Math.min(
                                        estimates.get(other).rows(),
                                        estimates
                                                .get(other)
                                                .maxDegree(tree.sharedWithParent(other))))
                .reduce(1, RealSum::product);
    }

    /**
     * Whether the cells of a grid will have about equal outputs without counting them. A grid
     * places values one dimension at a time, so it has three independent risks: the combinations
     * that stand out in the sample, a tuple that no sample has seen, and heavy values whose output
     * the sample shows only roughly.
     */
    boolean isEven(Grid grid) {
        double ofATuple = maxResultsOfATuple(grid);
        double mean = Math.max(resultsAtLeast() / workers, Tuning.EVEN_FROM_RESULTS);
        if (grid.load() * ofATuple <= Rebalancing.TOO_MANY * mean) {
            // Not even if all of a worker's tuples join can it have too many results.
            return true;
        }
        if (grid.imbalance() > Rebalancing.TOO_MANY) {
            return false;
        }
        if (resultsAtLeast() == 0) {
            return ofATuple <= Tuning.FEW_RESULTS;
        }
        double seen =
                IntStream.range(0, graph.size())
                        .mapToDouble(relation -> expectedImbalance(grid, relation))
                        .max()
                        .orElseThrow();
        double unseen =
                ofATuple
                        * workers
                        / Math.max(
                                sample.orElseThrow().results(), Tuning.EVEN_FROM_RESULTS * workers);
        double noise = Math.sqrt(workers / sample.orElseThrow().drawnResults());
        double misjudged = Math.min(1, Tuning.SAMPLE_DEVIATIONS * noise) * grid.heaviestValues();
        return 1 + StrictMath.hypot(seen - 1, StrictMath.hypot(unseen, misjudged))
                <= Tuning.MAX_IMBALANCE;
    }

    /** The fullest of a relation's parts over their mean, were its values placed at random. */
    private double expectedImbalance(Grid grid, int relation) {
        int parts = grid.parts(relation);
        double variance =
                (parts - 1) * sample.orElseThrow().concentration(relation, grid.cutAlong(relation));
        return 1 + Math.sqrt(variance * 2 * StrictMath.log(parts));
    }

    String describe() {
        String sizes = Estimate.describe(estimates);
        return resultsAtLeast() == 0
                ? sizes
                : String.format(
                        Locale.ROOT,
                        "%s; by a sample, the join has about %,.0f results",
                        sizes,
                        sample.orElseThrow().results());
    }
}
