package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.GroupGridJoin;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.algorithms.grid.GroupRouting;
import io.flinkmpc.algorithms.grid.GroupRouting.Share;
import io.flinkmpc.algorithms.grid.KeyCensus;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Worker;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The choice inside the job between a join on the keys and a grid over the output attributes. It
 * costs one light round, in which worker 0 gets a {@link KeyCensus}.
 */
final class GroupGridGate {
    private final List<Estimate> believed;
    private final List<String> output;
    private final List<Dimension> keys;

    private GroupGridGate(List<Estimate> believed, List<String> output, List<Dimension> keys) {
        this.believed = believed;
        this.output = output;
        this.keys = keys;
    }

    /**
     * Adds the steps of the choice and of the grid.
     *
     * @param sources the relations to measure, wherever they are written
     * @param relations the same with equal tuples summed, where that is done
     * @param groups takes a row for each group
     * @return the relations to join on their keys, which are empty if the grid was chosen
     */
    static List<Relation> add(
            Joins joins,
            List<Relation> sources,
            List<Relation> relations,
            List<Estimate> believed,
            Destination groups) {
        PlanBuilder plan = joins.plan();
        GroupGridGate gate =
                new GroupGridGate(
                        believed, groups.attributes(), Dimension.of(Relation.hypergraph(sources)));
        List<Dimension> dimensions =
                GroupGrid.dimensions(Relation.hypergraph(sources), gate.output);
        KeyCensus census = KeyCensus.of(plan, sources);
        GroupRouting.Notice said = GroupRouting.Notice.of(plan, dimensions);
        plan.step(
                "choose the algorithm",
                census.tables(),
                List.of(said.table()),
                worker -> {
                    if (worker.index() == 0) {
                        gate.decide(worker, census.read(worker), said);
                    }
                });
        return new GroupGridJoin(joins, relations, groups).asTold(said);
    }

    private void decide(Worker worker, KeyCensus.Counts counts, GroupRouting.Notice said) {
        if (IntStream.range(0, believed.size()).anyMatch(at -> counts.tuples(at) == 0)) {
            return;
        }
        List<Estimate> measured =
                IntStream.range(0, believed.size()).mapToObj(at -> estimate(at, counts)).toList();
        double skew =
                keys.stream()
                        .mapToDouble(key -> skew(key, counts, measured))
                        .reduce(1, RealSum::product);
        GroupRouting routing = new GroupGridCosts(measured, output, worker.count()).routing(skew);
        worker.facts()
                .put(
                        Facts.MEASURED,
                        measured.stream()
                                .map(Estimate::describe)
                                .collect(Collectors.joining("; ", "by sketches, ", "")));
        if (routing.share() != Share.NONE) {
            said.write(worker, routing);
            worker.facts().put(Facts.ALGORITHM, Method.HYPERCUBE.label());
            worker.facts()
                    .put(
                            Facts.REASON,
                            routing.grid().describe()
                                    + (routing.share() == Share.ALL
                                            ? ""
                                            : " for the heavy keys, and a hash join for the light ones"));
        }
    }

    private Estimate estimate(int relation, KeyCensus.Counts counts) {
        Estimate known = believed.get(relation);
        Estimate measured =
                Estimate.unknown(known.name(), known.attributes())
                        .withRows(counts.tuples(relation), 1);
        for (Map.Entry<String, Estimate.Values> attribute : known.values().entrySet()) {
            double distinct = counts.distinct(relation, attribute.getKey());
            measured =
                    measured.with(
                            attribute.getKey(),
                            new Estimate.Values(distinct, attribute.getValue().bytes()));
        }
        return measured;
    }

    /** The most that two holders of a key meet, over what even degrees would give. */
    private static double skew(Dimension key, KeyCensus.Counts counts, List<Estimate> measured) {
        double most = 0;
        for (int first : key.holders()) {
            for (int second : key.holders().subList(0, key.holders().indexOf(first))) {
                double even =
                        JoinSizes.withEvenKeys(List.of(measured.get(first), measured.get(second)));
                most = Math.max(most, counts.pairs(first, second, key, even) / even);
            }
        }
        return most;
    }
}
