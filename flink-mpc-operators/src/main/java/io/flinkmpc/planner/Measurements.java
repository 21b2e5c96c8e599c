package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.algorithms.grid.JoinSample;
import io.flinkmpc.algorithms.grid.Survey;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What worker 0 makes of a {@link Survey}: estimates of the relations, and of the join's output.
 */
final class Measurements {
    /** The busiest cell may be expected to have this many times the mean output. */
    private static final double EVEN_ENOUGH = 1.5;

    /** A heavy value's output may be misjudged by so many times the noise of a cell's sample. */
    private static final int DEVIATIONS = 4;

    private final Hypergraph graph;
    private final int workers;
    private final List<Estimate> estimates = new ArrayList<>();
    private final Optional<JoinSample> sample;

    Measurements(Worker worker, Survey survey, List<Estimate> believed) {
        graph = Estimate.hypergraph(believed);
        workers = worker.count();
        double[] sizes = survey.values().sizes(worker);
        double[] widths = survey.values().widths(worker);
        for (Estimate known : believed) {
            int relation = estimates.size();
            Estimate measured =
                    Estimate.unknown(known.name(), known.attributes()).withRows(sizes[relation], 1);
            for (String attribute : known.attributes()) {
                measured =
                        measured.with(
                                attribute,
                                new Estimate.Values(
                                        0, widths[relation] / known.attributes().size()));
            }
            estimates.add(measured);
        }
        List<Dimension> dimensions = survey.values().dimensions();
        for (int index = 0; index < dimensions.size(); index++) {
            Dimension dimension = dimensions.get(index);
            Iterator<Survey.Repeats> repeats = survey.repeats(worker, index).iterator();
            for (int holder : dimension.holders()) {
                Survey.Repeats own = repeats.next();
                estimates.set(
                        holder,
                        estimates
                                .get(holder)
                                .with(
                                        new Estimate.Degree(
                                                dimension.key(), own.typical(), own.largest())));
            }
        }
        sample =
                survey.joinSample().isEmpty()
                        ? Optional.empty()
                        : Optional.of(survey.sampleOfJoin(worker));
    }

    List<Estimate> estimates() {
        return estimates;
    }

    /** A number that OUT is likely to reach; 0 where the sample shows too little. */
    double resultsAtLeast() {
        return sample.map(JoinSample::resultsAtLeast).orElse(0.0);
    }

    /** The most results that one tuple of a relation of an acyclic join can be in. */
    double mostResultsOfATuple(int relation) {
        JoinTree tree = graph.joinTree().rerooted(relation);
        return tree.bottomUp().stream()
                .filter(other -> other != relation)
                .mapToDouble(
                        other ->
                                Math.min(
                                        estimates.get(other).rows(),
                                        estimates.get(other).most(tree.sharedWithParent(other))))
                .reduce(1, RealSum::product);
    }

    /**
     * Whether the cells of a grid will have about equal outputs without counting them. A grid
     * places values one dimension at a time, so it has three independent risks: the combinations
     * that stand out in the sample, a tuple that no sample has seen, and heavy values whose output
     * the sample shows only roughly.
     */
    boolean isEven(Grid grid) {
        int finest =
                IntStream.range(0, graph.size())
                        .boxed()
                        .max(Comparator.comparingInt(grid::parts))
                        .orElseThrow();
        double ofATuple = mostResultsOfATuple(finest);
        double mean = Math.max(resultsAtLeast() / workers, Costs.EVEN_FROM);
        if (grid.load() * ofATuple <= Rebalancing.TOO_MANY * mean) {
            // Not even if all of a worker's tuples join can it have too many results.
            return true;
        }
        if (grid.imbalance() > Rebalancing.TOO_MANY) {
            return false;
        }
        if (resultsAtLeast() == 0) {
            return ofATuple <= Costs.FEW_RESULTS;
        }
        double seen =
                IntStream.range(0, graph.size())
                        .mapToDouble(relation -> expectedImbalance(grid, relation))
                        .max()
                        .orElseThrow();
        double unseen =
                ofATuple
                        * workers
                        / Math.max(sample.orElseThrow().results(), Costs.EVEN_FROM * workers);
        double noise = Math.sqrt(workers / sample.orElseThrow().drawnResults());
        double misjudged = Math.min(1, DEVIATIONS * noise) * grid.heaviestValues();
        return 1 + StrictMath.hypot(seen - 1, StrictMath.hypot(unseen, misjudged)) <= EVEN_ENOUGH;
    }

    /** The fullest of a relation's parts over their mean, were its values placed at random. */
    private double expectedImbalance(Grid grid, int relation) {
        int parts = grid.parts(relation);
        double variance =
                (parts - 1) * sample.orElseThrow().concentration(relation, grid.cutAlong(relation));
        return 1 + Math.sqrt(variance * 2 * StrictMath.log(parts));
    }

    String describe() {
        String sizes = estimates.stream().map(Estimate::describe).collect(Collectors.joining("; "));
        return resultsAtLeast() == 0
                ? sizes
                : String.format(
                        Locale.ROOT,
                        "%s; by a sample, the join has about %,.0f results",
                        sizes,
                        sample.orElseThrow().results());
    }
}
