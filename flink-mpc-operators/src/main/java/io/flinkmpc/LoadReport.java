package io.flinkmpc;

import io.flinkmpc.core.query.Rule;
import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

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
 * @param hotKeys the most frequent values of join keys, heaviest first
 * @param rule the query; null for a primitive, and for several joins
 * @param joins the reports that were {@linkplain #merge merged} into this one, if any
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
        Operator plan,
        List<HotKey> hotKeys,
        @Nullable Rule rule,
        List<LoadReport> joins)
        implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * One round of communication, counted by the receivers.
     *
     * @param name what the round did; Flink's web UI also names the steps of alternatives not taken
     * @param received tuples, keys and statistics by worker, those it sent itself included
     * @param bytes their size on the wire, by worker
     * @param statistics those of the received that were samples and counts, which one worker may
     *     gather
     * @param cpuMillis the processor time by worker; in the last round, with that of chained
     *     operators
     */
    public record Round(
            String name,
            List<Long> received,
            List<Long> bytes,
            List<Long> statistics,
            List<Long> cpuMillis)
            implements Serializable {

        private static final long serialVersionUID = 1L;

        public Round {
            received = List.copyOf(received);
            bytes = List.copyOf(bytes);
            // A round that an earlier release has serialised lacks these.
            List<Long> zeros = Collections.nCopies(received.size(), 0L);
            statistics = List.copyOf(Objects.requireNonNullElse(statistics, zeros));
            cpuMillis = List.copyOf(Objects.requireNonNullElse(cpuMillis, zeros));
        }

        /** A round without statistics that took no time. */
        public Round(String name, List<Long> received, List<Long> bytes) {
            this(
                    name,
                    received,
                    bytes,
                    Collections.nCopies(received.size(), 0L),
                    Collections.nCopies(received.size(), 0L));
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
     * @param actual what it did; null if it ran as a part of the operator above it
     */
    public record Operator(
            String operator,
            String detail,
            @Nullable Double estimatedRows,
            @Nullable Double estimatedCost,
            @Nullable Actual actual,
            List<Operator> inputs)
            implements Serializable {
        private static final long serialVersionUID = 1L;

        public Operator {
            inputs = List.copyOf(inputs);
        }

        static Operator named(String operator, Operator... inputs) {
            return new Operator(operator, "", null, null, null, List.of(inputs));
        }

        /** This operator and all below it. */
        Stream<Operator> withInputs() {
            return Stream.concat(Stream.of(this), inputs.stream().flatMap(Operator::withInputs));
        }
    }

    /**
     * What one operator did at all workers, without its inputs.
     *
     * @param rows its results; below an aggregate they may be partial sums
     * @param bytes what it sent over exchanges
     * @param cpuMillis its processor time, with that of whatever takes its results as they arise
     * @param spilledBytes what it wrote to disk for lack of memory
     * @param enumerated the rows and combinations of rows that its local joins went through
     */
    public record Actual(long rows, long bytes, long cpuMillis, long spilledBytes, long enumerated)
            implements Serializable {
        private static final long serialVersionUID = 1L;
    }

    /**
     * A value of a join key that is far more frequent than the others in its relation.
     *
     * @param values the text of each column; empty if {@link MpcOptions#REPORT_KEY_VALUES} is off,
     *     and for NULL
     * @param isNull whether it stands for all rows with NULL in any of the columns
     * @param rows an estimate from a sample
     * @param share the fraction of the relation's rows that this is
     * @param handling what the plan did with those rows
     */
    public record HotKey(
            String relation,
            List<String> columns,
            List<String> values,
            boolean isNull,
            long rows,
            double share,
            String handling)
            implements Serializable {

        private static final long serialVersionUID = 1L;

        public HotKey {
            columns = List.copyOf(columns);
            values = List.copyOf(values);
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
                Operator.named(algorithm),
                List.of(),
                null,
                List.of());
    }

    public LoadReport {
        // A report that an earlier release has serialised lacks these.
        plan = Objects.requireNonNullElse(plan, Operator.named(algorithm));
        hotKeys = List.copyOf(Objects.requireNonNullElse(hotKeys, List.of()));
        joins = List.copyOf(Objects.requireNonNullElse(joins, List.of()));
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

    /**
     * Two or three sentences: where the time went, whether there was skew, and what might help.
     * They hold no values of keys.
     */
    public List<String> summary() {
        return new Diagnosis(this).sentences();
    }

    /** The report as a JSON object, with a field for each accessor but the rule and the joins. */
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
        return reports.size() == 1 ? reports.get(0) : MergedReports.of(reports);
    }

    /** The same with another run time, such as that of all the jobs of a script. */
    @Internal
    public LoadReport withJobMillis(long millis) {
        return new LoadReport(
                algorithm,
                queryClass,
                workers,
                in,
                out,
                rounds,
                emitted,
                bounds,
                millis,
                reason,
                predictedLoads,
                boundNotes,
                spilledBytes,
                plan,
                hotKeys,
                rule,
                joins);
    }
}
