package io.flinkmpc;

import io.flinkmpc.core.bounds.Bound;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * What a finished job cost each worker, beside the bounds of Hu and Yi.
 *
 * @param algorithm the label of the algorithm that ran, never {@code auto}
 * @param queryClass the narrowest class of the query, such as {@code acyclic}; empty for a
 *     primitive
 * @param workers p
 * @param in the rows read, summed over the atoms
 * @param out the result rows
 * @param rounds what each worker received in each round
 * @param emitted the result rows by worker
 * @param bounds the paper's bounds on the load that apply, by name and with constant 1; only {@code
 *     linear} for a query with conditions or with joins that are not inner ones
 * @param jobMillis the run time of the Flink job
 * @param reason what was known, what was measured and what was chosen; empty if the caller chose it
 * @param predictedLoads the load that {@code auto} expected of each candidate, by label
 * @param boundNotes by a bound's name, what it was measured over where that is not everything
 * @param spilledBytes what all rounds together wrote to disk for lack of memory
 * @param plan the physical plan that ran
 */
public record LoadReport(
        String algorithm,
        String queryClass,
        int workers,
        long in,
        long out,
        List<Round> rounds,
        List<Long> emitted,
        Map<String, Double> bounds,
        long jobMillis,
        String reason,
        Map<String, Double> predictedLoads,
        Map<String, String> boundNotes,
        long spilledBytes,
        Operator plan)
        implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * One round of communication, counted by the receivers.
     *
     * @param name what the round did; Flink's web UI also names the steps of alternatives not taken
     * @param received tuples, keys and statistics by worker, those it sent itself included
     * @param bytes their size on the wire, by worker
     */
    public record Round(String name, List<Long> received, List<Long> bytes)
            implements Serializable {
        private static final long serialVersionUID = 1L;

        public Round {
            received = List.copyOf(received);
            bytes = List.copyOf(bytes);
        }

        /** The most that one worker received. */
        public long load() {
            return received.stream().mapToLong(Long::longValue).max().orElse(0);
        }
    }

    /**
     * A node of the plan that ran. The only input of an {@code adaptive} one is the alternative
     * that it took.
     *
     * @param operator its name, as in {@code explain}
     * @param detail such as its key; may be empty
     * @param estimatedRows its results as estimated before the job; null if they were unknown
     * @param estimatedCost the bytes at the busiest worker that it was priced at; null if unknown
     */
    public record Operator(
            String operator,
            String detail,
            @Nullable Double estimatedRows,
            @Nullable Double estimatedCost,
            List<Operator> inputs)
            implements Serializable {
        private static final long serialVersionUID = 1L;

        public Operator {
            inputs = List.copyOf(inputs);
        }

        static Operator named(String operator, Operator... inputs) {
            return new Operator(operator, "", null, null, List.of(inputs));
        }
    }

    /** A report whose plan is one operator with the name of its algorithm. */
    public LoadReport(
            String algorithm,
            String queryClass,
            int workers,
            long in,
            long out,
            List<Round> rounds,
            List<Long> emitted,
            Map<String, Double> bounds,
            long jobMillis,
            String reason,
            Map<String, Double> predictedLoads,
            Map<String, String> boundNotes,
            long spilledBytes) {
        this(
                algorithm,
                queryClass,
                workers,
                in,
                out,
                rounds,
                emitted,
                bounds,
                jobMillis,
                reason,
                predictedLoads,
                boundNotes,
                spilledBytes,
                Operator.named(algorithm));
    }

    public LoadReport {
        // A report that an earlier release has serialised has no plan.
        plan = Objects.requireNonNullElse(plan, Operator.named(algorithm));
        rounds = List.copyOf(rounds);
        emitted = List.copyOf(emitted);
        bounds = Collections.unmodifiableMap(new LinkedHashMap<>(bounds));
        predictedLoads = Collections.unmodifiableMap(new LinkedHashMap<>(predictedLoads));
        boundNotes = Collections.unmodifiableMap(new LinkedHashMap<>(boundNotes));
    }

    /** The most that any worker received in any round: the paper's L. */
    public long peakLoad() {
        return rounds.stream().mapToLong(Round::load).max().orElse(0);
    }

    /** The most that any worker received over all rounds together. */
    public long totalLoad() {
        return IntStream.range(0, workers)
                .mapToLong(w -> rounds.stream().mapToLong(round -> round.received().get(w)).sum())
                .max()
                .orElse(0);
    }

    /** All that the workers received in all rounds, divided by {@code in}; 0 without input. */
    public double moved() {
        long all =
                rounds.stream()
                        .flatMap(round -> round.received().stream())
                        .mapToLong(Long::longValue)
                        .sum();
        return in == 0 ? 0 : (double) all / in;
    }

    /** The sum over the rounds of the most tuples that a worker received. */
    public long pathLoad() {
        return rounds.stream().mapToLong(Round::load).sum();
    }

    /**
     * The sum over the rounds of the most bytes that a worker received: what a cluster waits for.
     */
    public long pathBytes() {
        return rounds.stream()
                .mapToLong(
                        round -> round.bytes().stream().mapToLong(Long::longValue).max().orElse(0))
                .sum();
    }

    /** The report as a JSON object, with a field for each accessor. */
    public String toJson() {
        return ReportJson.write(this);
    }

    /**
     * Combines the reports of several joins in one job.
     *
     * <p>Rounds follow one another; {@code in}, {@code out}, {@code emitted} and the bounds on load
     * that all the joins have are added up. Labels that differ are joined with {@code +}. The plans
     * become the inputs of an operator {@code joins}.
     */
    public static LoadReport merge(List<LoadReport> reports) {
        if (reports.isEmpty()) {
            throw new IllegalArgumentException("There is no report to merge");
        }
        if (reports.size() == 1) {
            return reports.get(0);
        }
        int workers = reports.stream().mapToInt(LoadReport::workers).max().orElseThrow();
        List<Round> rounds = new ArrayList<>();
        List<Long> emitted = padded(List.of(), workers);
        Map<String, Double> bounds = new LinkedHashMap<>();
        Map<String, String> notes = new LinkedHashMap<>();
        StringJoiner reasons = new StringJoiner("; ");
        for (int join = 0; join < reports.size(); join++) {
            LoadReport report = reports.get(join);
            String prefix = "join " + (join + 1) + ": ";
            for (Round round : report.rounds) {
                rounds.add(
                        new Round(
                                prefix + round.name,
                                padded(round.received, workers),
                                padded(round.bytes, workers)));
            }
            for (int worker = 0; worker < report.workers; worker++) {
                emitted.set(worker, emitted.get(worker) + report.emitted.get(worker));
            }
            report.bounds.forEach((name, bound) -> bounds.merge(name, bound, Double::sum));
            notes.putAll(report.boundNotes);
            if (!report.reason.isEmpty()) {
                reasons.add(prefix + report.reason);
            }
        }
        reports.forEach(report -> bounds.keySet().retainAll(report.bounds.keySet()));
        bounds.keySet()
                .removeIf(
                        name ->
                                Bound.byKey(name)
                                        .filter(bound -> bound.kind() != Bound.Kind.LOAD)
                                        .isPresent());
        notes.keySet().retainAll(bounds.keySet());
        return new LoadReport(
                labels(reports, LoadReport::algorithm),
                labels(reports, LoadReport::queryClass),
                workers,
                reports.stream().mapToLong(LoadReport::in).sum(),
                reports.stream().mapToLong(LoadReport::out).sum(),
                rounds,
                emitted,
                bounds,
                reports.stream().mapToLong(LoadReport::jobMillis).max().orElseThrow(),
                reasons.toString(),
                Map.of(),
                notes,
                reports.stream().mapToLong(LoadReport::spilledBytes).sum(),
                Operator.named(
                        "joins", reports.stream().map(LoadReport::plan).toArray(Operator[]::new)));
    }

    private static String labels(List<LoadReport> reports, Function<LoadReport, String> label) {
        return reports.stream().map(label).distinct().collect(Collectors.joining("+"));
    }

    private static List<Long> padded(List<Long> values, int size) {
        List<Long> padded = new ArrayList<>(values);
        padded.addAll(Collections.nCopies(size - values.size(), 0L));
        return padded;
    }
}
