package io.flinkmpc;

import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.bounds.Bounds;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PlanPrinter;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.runtime.Deployment;
import io.flinkmpc.runtime.HeapBudget;
import io.flinkmpc.runtime.NetworkMemory;
import io.flinkmpc.runtime.PageWriter;
import io.flinkmpc.runtime.StreamRounds;
import io.flinkmpc.runtime.Tally;
import io.flinkmpc.runtime.TallyAccumulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;

/** A join or primitive that is ready to be added to a job, and that can read its own report. */
@Internal
public final class PlannedJob {
    private final BoundProgram bound;
    private final Deployment deployment;
    private final @Nullable Rule rule;
    private final String algorithm;
    private final boolean elastic;

    /** Takes the rule whose class and bounds the report gives; a primitive has none. */
    PlannedJob(
            String name,
            BoundProgram bound,
            @Nullable Rule rule,
            String algorithm,
            ReadableConfig options) {
        long heapBudget =
                options.getOptional(MpcOptions.HEAP_BUDGET)
                        .map(MemorySize::getBytes)
                        .orElse(HeapBudget.AUTOMATIC);
        this.bound = bound;
        Deployment skipping =
                Deployment.of(name, bound.program(), bound.inputsOfScan(), heapBudget);
        boolean skips =
                options.getOptional(MpcOptions.SKIP_ROUNDS)
                        .orElseGet(() -> NetworkMemory.affordsOutputs(options, 2));
        this.deployment = skips ? skipping : skipping.asChain();
        this.elastic = options.get(MpcOptions.ELASTIC_ROUNDS);
        this.rule = rule;
        this.algorithm = algorithm;
    }

    static int checkWorkers(int workers) {
        if (workers < 1 || workers > Transformation.UPPER_BOUND_MAX_PARALLELISM) {
            throw new QueryException(
                    "The parallelism must be from 1 to %s, not %s"
                            .formatted(Transformation.UPPER_BOUND_MAX_PARALLELISM, workers));
        }
        return workers;
    }

    public BoundProgram bound() {
        return bound;
    }

    public Deployment deployment() {
        return deployment;
    }

    <T> MpcResult<T> attach(List<StreamInput<?>> inputs, PageWriter<T> writer) {
        return attach(inputs, writer, StreamRounds.Narrowing.ALL_BUT_THE_LAST);
    }

    <T> MpcResult<T> attach(
            List<StreamInput<?>> inputs, PageWriter<T> writer, StreamRounds.Narrowing narrowing) {
        List<StreamRounds.Source<?>> sources = new ArrayList<>();
        inputs.forEach(input -> sources.add(input.source(bound)));
        DataStream<T> rows =
                StreamRounds.attach(
                        deployment,
                        sources,
                        writer,
                        elastic ? narrowing : StreamRounds.Narrowing.NONE);
        return new MpcResult<>(rows, bound.columns(), this);
    }

    /** Steps count a join before its conditions, and a grouping does not list what they count. */
    double countedRows(Map<String, Object> accumulators) {
        Tally tally = TallyAccumulator.total(deployment.accumulator(), accumulators);
        boolean listsAll = rule != null && rule.isNaturalJoin() && !rule.isGrouped();
        return Math.max(listsAll ? tally.foreseen() : 0, (double) tally.emitted());
    }

    /** Reads the report from the accumulators of a finished job. */
    public LoadReport report(Map<String, Object> accumulators, long jobMillis) {
        int workers = deployment.workers();
        Tally tally = TallyAccumulator.total(deployment.accumulator(), accumulators);
        if (tally.rounds().size() != deployment.rounds().size()
                || tally.rounds().stream().anyMatch(round -> round.workers() != workers)) {
            throw new IllegalArgumentException(
                    "This job has not computed all of "
                            + deployment.name()
                            + ". Pass the result of the job that it was added to, once that is done");
        }
        Facts facts = new Facts();
        tally.rounds().forEach(round -> facts.addAll(round.facts()));
        List<String> names =
                bound.physicalPlan()
                        .map(plan -> Lowering.roundNames(plan, facts))
                        .orElse(deployment.rounds());
        List<LoadReport.Round> rounds = new ArrayList<>();
        for (Tally.Round round : tally.rounds()) {
            rounds.add(
                    new LoadReport.Round(
                            names.get(rounds.size()), round.received(), round.bytes()));
        }
        List<Long> emitted = tally.rounds().get(deployment.lastRound()).emitted();
        long[] sizes = tally.inputs().stream().mapToLong(Tally.Input::read).toArray();
        long in = Arrays.stream(sizes).sum();
        long out = emitted.stream().mapToLong(Long::longValue).sum();
        boolean isAuto = algorithm.equals(Algorithm.AUTO.label());
        // The paper's bounds are for joins of atoms alone, and so are those that steps measure.
        boolean beyondThePaper = rule != null && !rule.isNaturalJoin();
        Map<String, Double> bounds =
                new LinkedHashMap<>(
                        rule == null || beyondThePaper
                                ? Map.of(Bound.LINEAR.key(), Bounds.linear((double) in, workers))
                                : Bounds.applicable(rule, workers, sizes, (double) out));
        Map<String, Double> measured = startingWith(Facts.BOUND, facts.numbers());
        if (beyondThePaper) {
            measured.clear();
        } else if (isAuto) {
            // An alternative that was not chosen has measured nothing.
            measured.values().removeIf(bound -> bound == 0);
        }
        measured.keySet().removeIf(key -> rule != null && !Bounds.holdsIfMeasured(key, rule));
        bounds.putAll(measured);
        Map<String, String> notes = startingWith(Facts.BOUND_NOTE, facts.texts());
        notes.keySet().retainAll(measured.keySet());
        Optional<PlanPrinter> ran = bound.physicalPlan().map(plan -> new PlanPrinter(plan, facts));
        return new LoadReport(
                ran.map(PlanPrinter::algorithm).orElse(algorithm),
                rule == null ? "" : rule.hypergraph().queryClass().label(),
                workers,
                in,
                out,
                rounds,
                emitted,
                bounds,
                jobMillis,
                ran.filter(unused -> isAuto).map(PlanPrinter::reason).orElse(""),
                startingWith(Facts.PREDICTED, facts.numbers()),
                notes,
                tally.rounds().stream().mapToLong(Tally.Round::spilledBytes).sum(),
                ran.map(printer -> operator(printer.tree()))
                        .orElse(LoadReport.Operator.named(algorithm)));
    }

    private static LoadReport.Operator operator(PlanPrinter.Entry entry) {
        return new LoadReport.Operator(
                entry.operator(),
                entry.detail(),
                Double.isNaN(entry.rows()) ? null : entry.rows(),
                Double.isNaN(entry.cost()) ? null : entry.cost(),
                entry.inputs().stream().map(PlannedJob::operator).toList());
    }

    private static <V> Map<String, V> startingWith(String prefix, Map<String, V> facts) {
        Map<String, V> found = new LinkedHashMap<>();
        facts.forEach(
                (name, value) -> {
                    if (name.startsWith(prefix)) {
                        found.put(name.substring(prefix.length()), value);
                    }
                });
        return found;
    }
}
