package io.flinkmpc;

import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.bounds.Bounds;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.planner.lower.Lowering;
import io.flinkmpc.planner.plan.PlanPrinter;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.OperatorCounts.Figure;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.runtime.Deployment;
import io.flinkmpc.runtime.Tally;
import io.flinkmpc.runtime.TallyAccumulator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/** Makes the report of one join or primitive from what the tasks of a finished job have counted. */
final class ReportReader {
    private final BoundProgram bound;
    private final @Nullable Rule rule;
    private final String algorithm;
    private final int workers;
    private final Tally tally;
    private final Facts facts = new Facts();

    /** The steps, as far as they ran. */
    private final Plan steps;

    /** Takes the rule whose class and bounds the report gives; a primitive has none. */
    ReportReader(
            BoundProgram bound,
            Deployment deployment,
            @Nullable Rule rule,
            String algorithm,
            Map<String, Object> accumulators) {
        this.bound = bound;
        this.rule = rule;
        this.algorithm = algorithm;
        this.workers = deployment.workers();
        this.tally = TallyAccumulator.total(deployment.accumulator(), accumulators);
        if (tally.rounds().size() != deployment.rounds().size()
                || tally.rounds().stream()
                        .anyMatch(round -> round.workers() != deployment.workers())) {
            throw new IllegalArgumentException(
                    "This job has not computed all of "
                            + deployment.name()
                            + ". Pass the result of the job that it was added to, once that is done");
        }
        tally.rounds().forEach(round -> facts.addAll(round.facts()));
        this.steps =
                bound.physicalPlan()
                        .map(plan -> Lowering.lower(plan, facts))
                        .orElseGet(bound.program()::plan);
    }

    LoadReport read(long jobMillis, boolean withKeyValues) {
        List<Long> emitted = tally.rounds().get(tally.rounds().size() - 1).emitted();
        long[] sizes = tally.inputs().stream().mapToLong(Tally.Input::read).toArray();
        long in = Arrays.stream(sizes).sum();
        long out = emitted.stream().mapToLong(Long::longValue).sum();
        Map<String, Double> bounds =
                new LinkedHashMap<>(
                        rule == null || !rule.isNaturalJoin()
                                ? Map.of(Bound.LINEAR.key(), Bounds.linear((double) in, workers))
                                : Bounds.applicable(rule, workers, sizes, (double) out));
        Map<String, Double> measured = measuredBounds();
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
                rounds(),
                emitted,
                bounds,
                jobMillis,
                ran.filter(unused -> isAuto()).map(PlanPrinter::reason).orElse(""),
                startingWith(Facts.PREDICTED, facts.numbers()),
                notes,
                tally.operators().total(Figure.SPILLED_BYTES),
                ran.map(printer -> operator(printer.tree())).orElseGet(() -> primitive(out)),
                ran.map(
                                printer ->
                                        new HotKeys(printer.nodes())
                                                .of(bound, tally.inputs(), withKeyValues))
                        .orElse(List.of()),
                rule,
                List.of());
    }

    private boolean isAuto() {
        return algorithm.equals(Algorithm.AUTO.label());
    }

    private Map<String, Double> measuredBounds() {
        Map<String, Double> measured = startingWith(Facts.BOUND, facts.numbers());
        if (isAuto()) {
            // An alternative that was not chosen has measured nothing.
            measured.values().removeIf(value -> value == 0);
        }
        // The paper's bounds are for joins of atoms alone, and so are those that steps measure.
        measured.keySet()
                .removeIf(
                        key ->
                                rule != null
                                        && !(rule.isNaturalJoin()
                                                && Bounds.holdsIfMeasured(key, rule)));
        return measured;
    }

    private List<LoadReport.Round> rounds() {
        List<String> names = steps.reportedRounds();
        List<LoadReport.Round> rounds = new ArrayList<>();
        if (steps.sendsToScans()) {
            List<Tally.Arrivals> all =
                    IntStream.range(0, workers).mapToObj(tally::atScans).toList();
            List<Long> received = all.stream().map(Tally.Arrivals::received).toList();
            // A scan with few tasks is no skew, and its time is that of its operator.
            rounds.add(
                    new LoadReport.Round(
                            names.get(0),
                            received,
                            all.stream().map(Tally.Arrivals::bytes).toList(),
                            received,
                            Collections.nCopies(workers, 0L)));
        }
        for (Tally.Round round : tally.rounds()) {
            rounds.add(
                    new LoadReport.Round(
                            names.get(rounds.size()),
                            round.received(),
                            round.bytes(),
                            round.statistics(),
                            round.cpuNanos().stream().map(ReportReader::millis).toList()));
        }
        return rounds;
    }

    private LoadReport.Operator operator(PlanPrinter.Entry entry) {
        ToLongFunction<Figure> own = figure -> tally.operators().get(entry.id(), figure);
        return new LoadReport.Operator(
                entry.operator(),
                entry.detail(),
                Double.isNaN(entry.rows()) ? null : entry.rows(),
                Double.isNaN(entry.cost()) ? null : entry.cost(),
                steps.counts(entry.id()) ? actual(own.applyAsLong(Figure.ROWS), own) : null,
                entry.inputs().stream().map(this::operator).toList());
    }

    private LoadReport.Operator primitive(long out) {
        return new LoadReport.Operator(
                algorithm, "", null, null, actual(out, tally.operators()::total), List.of());
    }

    private static LoadReport.Actual actual(long rows, ToLongFunction<Figure> counts) {
        return new LoadReport.Actual(
                rows,
                counts.applyAsLong(Figure.BYTES),
                millis(counts.applyAsLong(Figure.CPU_NANOS)),
                counts.applyAsLong(Figure.SPILLED_BYTES),
                counts.applyAsLong(Figure.ENUMERATED));
    }

    private static long millis(long nanos) {
        return Math.round((double) nanos / 1e6);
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
