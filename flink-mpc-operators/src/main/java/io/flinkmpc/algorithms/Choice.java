package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.Grid;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.CountingSweep;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The decision of {@code auto} inside the job. Every worker compares the same predictions, and
 * hands its tuples to the winner; the steps of the other candidates then find their tables empty.
 */
final class Choice {
    /** The HyperCube moves the data once, so it wins unless a rival's load is this much lower. */
    private static final double ONE_ROUND_BONUS = 1.15;

    /** The HyperCube is passed over where one worker would emit this many times the mean. */
    private static final double TOO_UNEVEN = 1.4;

    /**
     * The busiest of some dozens of cells is about this many standard deviations above the mean.
     */
    private static final double DEVIATIONS = 2;

    private record Decision(Method method, Map<Method, Double> loads, String reason) {}

    private final Joins joins;
    private final List<Relation> relations;
    private final HyperCube cube;
    private final Map<Method, Candidate> candidates = new EnumMap<>(Method.class);
    private final String note;

    /** For each relation with weights, their sum and the sum of their squares. */
    private final GlobalSums moments;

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
        candidates.putAll(rivals);
        candidates.put(Method.HYPERCUBE, cube);
        moments =
                GlobalSums.of(
                        joins.plan(),
                        Relation.tables(relations),
                        2 * relations.size(),
                        this::measure);
    }

    void join(Destination destination) {
        List<Table> reads = new ArrayList<>(Relation.tables(relations));
        reads.add(moments.table());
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
        List<Table> writes =
                copies.values().stream().flatMap(own -> Relation.tables(own).stream()).toList();
        joins.plan()
                .step("choose the algorithm", reads, writes, worker -> handOver(worker, copies));
        copies.forEach(
                (method, own) ->
                        joins.plan()
                                .phase(
                                        method.label(),
                                        () ->
                                                Objects.requireNonNull(candidates.get(method))
                                                        .join(own, destination)));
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
        Optional<Map.Entry<Method, Double>> rival =
                loads.entrySet().stream()
                        .filter(entry -> entry.getKey() != Method.HYPERCUBE)
                        .min(Map.Entry.comparingByValue());
        if (rival.isEmpty()) {
            return new Decision(Method.HYPERCUBE, loads, "It is the only candidate.");
        }
        if (cube.predictedLoad(worker) > ONE_ROUND_BONUS * rival.get().getValue()) {
            return new Decision(rival.get().getKey(), loads, "It has the lowest predicted load.");
        }
        double imbalance = imbalance(worker);
        if (imbalance > TOO_UNEVEN) {
            String reason = "With hypercube one worker would emit about %.1f times the mean.";
            return new Decision(
                    rival.get().getKey(), loads, String.format(Locale.ROOT, reason, imbalance));
        }
        return new Decision(
                Method.HYPERCUBE,
                loads,
                "It moves the data once, and no other candidate predicts a clearly lower load.");
    }

    /**
     * What the axes promise, and what chance adds where heavy tuples are hashed along two of them.
     */
    private double imbalance(Worker worker) {
        double[] sums = moments.read(worker);
        Grid grid = cube.grid(worker);
        double deviation = 0;
        for (int index = 0; index < relations.size() && sums[2 * index] > 0; index++) {
            deviation =
                    Math.max(
                            deviation,
                            Math.sqrt((grid.crossedParts(index) - 1) * sums[2 * index + 1])
                                    / sums[2 * index]);
        }
        // Cyclic joins have no weights, and their rival promises no better balance.
        return sums[0] > 0 ? grid.imbalance() + DEVIATIONS * deviation : 1;
    }

    private void measure(Worker worker, double[] sums) {
        for (int index = 0; index < relations.size(); index++) {
            int at = 2 * index;
            if (relations.get(index).columns().contains(CountingSweep.WEIGHT)) {
                relations
                        .get(index)
                        .forEachReals(
                                worker,
                                List.of(CountingSweep.WEIGHT),
                                weight -> {
                                    sums[at] += weight[0];
                                    sums[at + 1] += weight[0] * weight[0];
                                });
            }
        }
    }
}
