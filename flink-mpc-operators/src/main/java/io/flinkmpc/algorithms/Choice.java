package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The decision of {@code auto} inside the job. Every worker compares the same predictions, and
 * hands its tuples to the winner; the steps of the other candidates then find their tables empty.
 */
final class Choice {
    /**
     * The HyperCube stores no intermediate result, so it wins unless a rival's load is this much
     * lower.
     */
    private static final double ONE_ROUND_BONUS = 1.15;

    /** About how much the load of the HyperCube grows where its output has to be evened out. */
    private static final double REBALANCING = 1.5;

    private record Decision(Method method, Map<Method, Double> loads, String reason) {}

    private final Joins joins;
    private final List<Relation> relations;
    private final HyperCube cube;
    private final Map<Method, Candidate> candidates = new EnumMap<>(Method.class);
    private final String note;
    private final boolean isAcyclic;

    /** The statistics of the HyperCube, passed on to its late round only if it was chosen. */
    private final ValueStatistics passedOn;

    Choice(
            Joins joins,
            List<Relation> relations,
            HyperCube cube,
            Map<Method, Candidate> rivals,
            String note) {
        this.joins = joins;
        this.relations = relations;
        this.cube = cube;
        this.note = note;
        this.isAcyclic = Relation.hypergraph(relations).isAcyclic();
        this.passedOn = cube.values().localTables(joins.plan());
        candidates.putAll(rivals);
        candidates.put(Method.HYPERCUBE, cube);
    }

    void join(Destination destination) {
        List<Table> reads = new ArrayList<>(Relation.tables(relations));

        Map<Method, List<Relation>> copies = new EnumMap<>(Method.class);
        candidates.forEach(
                (method, candidate) -> {
                    reads.addAll(candidate.statistics());
                    copies.put(
                            method,
                            relations.stream()
                                    .map(
                                            relation ->
                                                    Relation.local(
                                                            joins.plan(),
                                                            method == Method.HYPERCUBE
                                                                    ? relation.payload()
                                                                    : relation.columns()))
                                    .toList());
                });
        List<Table> writes = new ArrayList<>(passedOn.tables());
        copies.values().forEach(own -> writes.addAll(Relation.tables(own)));
        joins.plan()
                .step("choose the algorithm", reads, writes, worker -> handOver(worker, copies));
        copies.forEach(
                (method, own) -> {
                    Candidate rival = Objects.requireNonNull(candidates.get(method));
                    joins.plan()
                            .phase(
                                    method.label(),
                                    method == Method.HYPERCUBE
                                            ? () -> cube.over(passedOn).joinEvenly(own, destination)
                                            : () -> rival.join(own, destination));
                });
    }

    private void handOver(Worker worker, Map<Method, List<Relation>> copies) {
        Decision decision = worker.derive(this, Decision.class, () -> decide(worker));
        List<Relation> chosen = Objects.requireNonNull(copies.get(decision.method));
        for (int index = 0; index < relations.size(); index++) {
            int[] columns = relations.get(index).positions(chosen.get(index).columns());
            PageSink sink = worker.write(chosen.get(index).table());
            worker.read(relations.get(index).table())
                    .forEach(page -> sink.add(page.select(columns)));
        }
        if (decision.method == Method.HYPERCUBE) {
            cube.values().copyTo(worker, passedOn);
        }
        if (worker.index() == 0) {
            worker.facts().put(Facts.ALGORITHM, decision.method.label());
            worker.facts().put(Facts.REASON, decision.reason + note);
            decision.loads.forEach(
                    (method, load) -> worker.facts().add(Facts.PREDICTED + method.label(), load));
        }
    }

    private Decision decide(Worker worker) {
        Map<Method, Double> loads = new EnumMap<>(Method.class);
        candidates.forEach(
                (method, candidate) -> loads.put(method, candidate.predictedLoad(worker)));
        boolean isUneven = isAcyclic && cube.grid(worker).imbalance() > Rebalancing.TOO_MANY;
        double cubeLoad = cube.predictedLoad(worker) * (isUneven ? REBALANCING : 1);
        loads.remove(Method.HYPERCUBE);
        Map.Entry<Method, Double> rival =
                Collections.min(loads.entrySet(), Map.Entry.comparingByValue());
        Method method =
                cubeLoad > ONE_ROUND_BONUS * rival.getValue() ? rival.getKey() : Method.HYPERCUBE;
        loads.put(Method.HYPERCUBE, cubeLoad);
        return new Decision(
                method,
                loads,
                method == Method.HYPERCUBE
                        ? "It stores no intermediate result, and no other candidate predicts a clearly lower load."
                        : "It has the lowest predicted load.");
    }
}
