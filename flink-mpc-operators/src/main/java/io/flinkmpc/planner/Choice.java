package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Candidate;
import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.HyperCube;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.Rebalancing;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.CountingSweep;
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
 * The decision of {@code auto} after a counting sweep, which has given it exact sizes. Every worker
 * compares the same predictions, and hands its tuples to the winner; the steps of the other
 * candidates then find their tables empty.
 */
final class Choice {
    /** Each join of a rival moves its tuples about this often. */
    private static final double READS_OF_A_JOIN = 1.5;

    /** About how much the load of the HyperCube grows where its output has to be evened out. */
    private static final double REBALANCING = 1.5;

    private record Decision(Method method, Map<Method, Double> loads) {
        String reason() {
            return method == Method.HYPERCUBE ? Offers.COUNTED_GRID : method.label();
        }
    }

    private final Joins joins;
    private final CountingSweep sweep;
    private final List<Relation> relations;
    private final HyperCube cube;
    private final Map<Method, Candidate> candidates = new EnumMap<>(Method.class);
    private final String note;

    /** The statistics of the HyperCube, passed on to its late round only if it was chosen. */
    private final ValueStatistics passedOn;

    Choice(
            Joins joins,
            CountingSweep sweep,
            HyperCube cube,
            Map<Method, Candidate> rivals,
            String note) {
        this.joins = joins;
        this.sweep = sweep;
        this.relations = sweep.relations();
        this.cube = cube;
        this.note = note;

        this.passedOn = cube.values().emptyCopy(joins.plan(), Table.Route.LOCAL);
        candidates.putAll(rivals);
        candidates.put(Method.HYPERCUBE, cube);
    }

    void join(Destination destination) {
        List<Table> reads = new ArrayList<>(Relation.tables(relations));
        reads.add(sweep.totals());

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
            worker.facts().put(Facts.REASON, decision.reason() + note);
            decision.loads.forEach((method, load) -> Offers.predict(worker, method, load));
        }
    }

    private Decision decide(Worker worker) {
        Map<Method, Double> loads = new EnumMap<>(Method.class);
        candidates.forEach(
                (method, candidate) -> loads.put(method, candidate.predictedLoad(worker)));
        boolean isUneven = cube.grid(worker).imbalance() > Rebalancing.TOO_MANY;
        double evenLoad = Objects.requireNonNull(loads.remove(Method.HYPERCUBE));
        double cubeLoad = evenLoad * (isUneven ? REBALANCING : 1);
        Map.Entry<Method, Double> rival =
                Collections.min(loads.entrySet(), Map.Entry.comparingByValue());
        double in = sweep.size(worker, relation -> true);
        boolean gridWins =
                new Costs(worker.count(), in, in).admits(cubeLoad, sweep.out(worker))
                        && Rebalancing.READS * evenLoad
                                <= READS_OF_A_JOIN * (relations.size() - 1) * rival.getValue();
        Method method =
                gridWins || cubeLoad <= rival.getValue() ? Method.HYPERCUBE : rival.getKey();
        loads.put(Method.HYPERCUBE, cubeLoad);
        return new Decision(method, loads);
    }
}
