package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.grid.Survey;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.core.hypergraph.CyclicParts;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SemiJoin;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Plans a cyclic join part by part (see {@link CyclicParts}). Semi-joins first drop the tuples that
 * the rest of the query rules out. Each part is then joined by itself, and summed if the query is.
 * What is left is the acyclic join of the tree of parts.
 *
 * <p>The parts' results have to move, which they need not where one grid takes the whole query and
 * each cell decomposes it. So this is for parts that are expected to be small.
 */
final class PartsJoin {
    /** About how often the semi-joins and the second join move each tuple. */
    private static final int READS = 4;

    /** A part expected to be this many times another waits for it, and may be cut down by it. */
    private static final int FAR_LARGER = 16;

    private final Joins joins;
    private final Destination destination;
    private final Hypergraph graph;
    private final CyclicParts parts;

    PartsJoin(Joins joins, List<Relation> relations, Destination destination) {
        this.joins = joins;
        this.destination = destination;
        this.graph = Relation.hypergraph(relations);
        this.parts = CyclicParts.of(graph);
    }

    /** Whether these estimates show that it beats one grid for the whole query. */
    boolean pays(List<Estimate> estimates) {
        if (!hasParts()) {
            return false;
        }
        Costs costs = Costs.of(estimates, joins.plan().workers());
        double moved =
                parts.cyclicNodes().stream()
                        .filter(part -> !shrinks(part))
                        .mapToDouble(
                                part -> JoinSizes.withTypicalKeys(JoinShape.pick(estimates, part)))
                        .sum();
        // A grid's cells would repeat each other's work, or have their output from a few results.
        boolean gains = parts.cyclicNodes().size() > 1 || growth(estimates) > Costs.FEW_RESULTS;
        return gains && moved <= Math.sqrt(costs.workers()) * costs.tuples();
    }

    /** Adds the steps, with {@code auto} for each part and for the rest. */
    void join(List<Relation> relations, List<Estimate> estimates, Rationale rationale) {
        ToDoubleFunction<List<Integer>> size =
                part ->
                        JoinSizes.withTypicalKeys(JoinShape.pick(estimates, part))
                                + Costs.of(JoinShape.pick(estimates, part), 1).tuples();
        double least = parts.cyclicNodes().stream().mapToDouble(size).min().orElseThrow();
        List<List<Integer>> first =
                parts.cyclicNodes().stream()
                        .filter(part -> !(size.applyAsDouble(part) > FAR_LARGER * least))
                        .toList();
        first.forEach(part -> rationale.mention(describe(part, estimates) + " joined first"));
        List<Subresult> rest =
                replace(
                        first,
                        relations,
                        estimates,
                        (own, into) ->
                                new Auto(joins, rationale)
                                        .join(
                                                Subresult.relations(own),
                                                Subresult.estimates(own),
                                                into));
        new InnerJoins(Optional.empty(), rationale).join(joins, rest, destination);
    }

    /**
     * The candidate for a gate, where too little is known to say whether it {@link #pays}. It takes
     * grids for both joins, since a job that does not choose it still has its rounds.
     */
    Optional<Gate.LongWay> ifMeasured(List<Estimate> believed) {
        if (!hasParts()
                || destination.groups()
                || !Costs.canPay(READS, joins.plan().workers())
                || (parts.cyclicNodes().size() == 1 && growth(believed) <= Costs.FEW_RESULTS)
                || !Double.isNaN(JoinSizes.withTypicalKeys(believed))) {
            return Optional.empty();
        }
        return Optional.of(
                new Gate.LongWay() {
                    @Override
                    public double cost(
                            Worker worker, Survey survey, Measurements measured, Costs costs) {
                        return pays(measured.estimates()) ? 0 : Double.POSITIVE_INFINITY;
                    }

                    @Override
                    public void join(List<Relation> relations, ValueStatistics values) {
                        joinOnGrids(relations, believed);
                    }
                });
    }

    private void joinOnGrids(List<Relation> relations, List<Estimate> believed) {
        List<Relation> rest =
                Subresult.relations(
                        replace(
                                parts.cyclicNodes(),
                                relations,
                                believed,
                                (own, into) ->
                                        HyperCube.join(joins, Subresult.relations(own), into)));
        new HyperCube(joins, ValueStatistics.of(joins.plan(), rest), Map.of())
                .joinEvenly(rest, destination);
        joins.plan().note(Facts.ALGORITHM, Method.HYPERCUBE.label());
        joins.plan()
                .note(Facts.REASON, "a grid for each cyclic part, and one for the tree of parts");
    }

    /** The relations after the semi-joins, with the join of each of some parts in its place. */
    private List<Subresult> replace(
            List<List<Integer>> chosen,
            List<Relation> relations,
            List<Estimate> estimates,
            BiConsumer<List<Subresult>, Destination> joinOfPart) {
        List<Subresult> reduced = new ArrayList<>();
        relations.forEach(own -> reduced.add(new Subresult(own, estimates.get(reduced.size()))));
        for (CyclicParts.SemiJoinStep step : parts.semiJoins()) {
            Subresult own = reduced.get(step.edge());
            Relation by = reduced.get(step.by()).relation();
            reduced.set(step.edge(), own.with(SemiJoin.of(joins.plan(), own.relation(), by)));
        }
        List<Subresult> rest = new ArrayList<>();
        for (List<Integer> node : parts.nodes()) {
            List<Subresult> own = JoinShape.pick(reduced, node);
            if (chosen.contains(node)) {
                rest.add(
                        Subresult.written(
                                joins,
                                expected(own),
                                keptOf(node),
                                into -> joinOfPart.accept(own, into)));
            } else {
                rest.addAll(own);
            }
        }
        return rest;
    }

    /** Joining the estimates one by one takes the keys that close a cycle for unique. */
    private static Estimate expected(List<Subresult> part) {
        Estimate joined = Subresult.joined(part).withoutDegrees();
        double rows = JoinSizes.withTypicalKeys(Subresult.estimates(part));
        return Double.isNaN(rows)
                ? Estimate.unknown(joined.name(), joined.attributes())
                : joined.withRows(rows, 1);
    }

    private boolean hasParts() {
        return parts.decomposes() && parts.nodes().size() > 1;
    }

    /** Whether a part sums to no more tuples than one of its relations has. */
    private boolean shrinks(List<Integer> part) {
        List<String> kept = keptOf(part);
        return destination.groups()
                && part.stream().anyMatch(edge -> graph.edge(edge).containsAll(kept));
    }

    private List<String> keptOf(List<Integer> part) {
        return GroupJoinPair.keptOf(
                part, graph.edges(), joins.conditions(), destination.attributes());
    }

    /** How many results each result of the only part is typically in; NaN if that is unknown. */
    private double growth(List<Estimate> estimates) {
        JoinTree tree = parts.tree().rerooted(parts.nodes().indexOf(parts.cyclicNodes().get(0)));
        return tree.bottomUp().stream()
                .filter(node -> node != tree.root())
                .mapToDouble(
                        node ->
                                JoinSizes.degree(
                                        estimates.get(parts.nodes().get(node).get(0)),
                                        tree.sharedWithParent(node)))
                .reduce(1, RealSum::product);
    }

    private static String describe(List<Integer> part, List<Estimate> estimates) {
        return JoinShape.pick(estimates, part).stream()
                .map(Estimate::name)
                .collect(Collectors.joining(", ", "the cyclic part (", ")"));
    }
}
