package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.RoundWork;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.accumulators.Accumulator;
import org.apache.flink.api.common.functions.RuntimeContext;

/**
 * What the tasks of one plan counted, as a Flink accumulator. Flink keeps only the last attempt of
 * each task, so a restart counts nothing twice. It takes about 32 bytes for each worker and round.
 */
@Internal
public final class Tally implements Accumulator<Tally, Tally> {
    private static final long serialVersionUID = 2L;

    private final TreeMap<Integer, Input> inputs = new TreeMap<>();
    private final TreeMap<Integer, Round> rounds = new TreeMap<>();

    /** The workers of a running task, which each heartbeat asks for the next two. */
    private transient @Nullable Collection<RoundWork> watched;

    private double foreseen;
    private long emitted;

    /**
     * The size of one input of the plan.
     *
     * @param read the rows of its stream
     * @param kept those that passed its constants and had no NULL key
     */
    public record Input(long read, long kept) implements Serializable {
        Input plus(Input other) {
            return new Input(read + other.read, kept + other.kept);
        }
    }

    /** The counts of some workers in one round. */
    public static final class Round implements Serializable {
        private static final long serialVersionUID = 1L;

        private static final int RECEIVED = 1;
        private static final int BYTES = 2;
        private static final int EMITTED = 3;
        private static final int FIELDS = 4;

        /** For one worker after another: its number, then its counts. */
        private final long[] counts;

        private final long spilledBytes;
        private final Facts facts;

        private Round(long[] counts, long spilledBytes, Facts facts) {
            this.counts = counts;
            this.spilledBytes = spilledBytes;
            this.facts = facts;
        }

        /** How many workers have been counted. */
        public int workers() {
            return counts.length / FIELDS;
        }

        /** By worker, once all have been counted; and so are the next two. */
        public List<Long> received() {
            return byWorker(RECEIVED);
        }

        public List<Long> bytes() {
            return byWorker(BYTES);
        }

        public List<Long> emitted() {
            return byWorker(EMITTED);
        }

        public long spilledBytes() {
            return spilledBytes;
        }

        public Facts facts() {
            return facts;
        }

        private List<Long> byWorker(int field) {
            Long[] values = new Long[workers()];
            for (int at = 0; at < counts.length; at += FIELDS) {
                values[(int) counts[at]] = counts[at + field];
            }
            return List.of(values);
        }

        private LongStream all(int field) {
            return IntStream.range(0, workers()).mapToLong(at -> counts[at * FIELDS + field]);
        }

        private Round plus(Round other) {
            long[] both = Arrays.copyOf(counts, counts.length + other.counts.length);
            System.arraycopy(other.counts, 0, both, counts.length, other.counts.length);
            Facts merged = new Facts();
            merged.addAll(facts);
            merged.addAll(other.facts);
            return new Round(both, spilledBytes + other.spilledBytes, merged);
        }
    }

    static Tally of(Map<Integer, Input> inputs) {
        Tally tally = new Tally();
        tally.inputs.putAll(inputs);
        return tally;
    }

    static Tally of(int round, Map<Integer, RoundWork> workers, long spilledBytes) {
        LongStream.Builder counts = LongStream.builder();
        Facts facts = new Facts();
        workers.forEach(
                (worker, work) -> {
                    counts.add(worker).add(work.received()).add(work.bytes()).add(work.emitted());
                    facts.addAll(work.facts());
                });
        Tally tally = new Tally();
        tally.rounds.put(round, new Round(counts.build().toArray(), spilledBytes, facts));
        return tally;
    }

    /** A tally of no round yet, which follows some workers while they run. */
    static Tally watching(Collection<RoundWork> workers) {
        Tally tally = new Tally();
        tally.watched = workers;
        return tally;
    }

    /** The most rows that a step has expected a join to list, also while the job runs. */
    public synchronized double foreseen() {
        return foreseen;
    }

    /** The result rows so far, also while the job runs. */
    public synchronized long emitted() {
        return emitted;
    }

    /** Hands this tally to Flink. Operators that are chained share one accumulator of a name. */
    public void publish(String name, RuntimeContext context) {
        Accumulator<Tally, Tally> earlier = context.getAccumulator(name);
        if (earlier == null) {
            context.addAccumulator(name, this);
        } else {
            earlier.add(this);
        }
    }

    /** The sizes of the plan's inputs, in order. */
    public List<Input> inputs() {
        return List.copyOf(inputs.values());
    }

    /** The rounds that have been counted, in order. */
    public List<Round> rounds() {
        return List.copyOf(rounds.values());
    }

    @Override
    public synchronized void add(Tally other) {
        other.inputs.forEach((input, size) -> inputs.merge(input, size, Input::plus));
        other.rounds.forEach((round, counts) -> rounds.merge(round, counts, Round::plus));
        other.refresh();
        foreseen = Math.max(foreseen, other.foreseen());
        emitted += other.emitted();
    }

    @Override
    public Tally getLocalValue() {
        return this;
    }

    @Override
    public synchronized void resetLocal() {
        inputs.clear();
        rounds.clear();
        watched = null;
        foreseen = 0;
        emitted = 0;
    }

    @Override
    public void merge(Accumulator<Tally, Tally> other) {
        add(other.getLocalValue());
    }

    @Override
    public synchronized Tally clone() {
        Tally copy = new Tally();
        copy.add(this);
        return copy;
    }

    /** Heartbeats serialize accumulators while the task runs. */
    private synchronized void writeObject(ObjectOutputStream out) throws IOException {
        refresh();
        out.defaultWriteObject();
    }

    private synchronized void refresh() {
        if (watched != null) {
            foreseen =
                    watched.stream().mapToDouble(work -> work.facts().foreseen()).max().orElse(0);
            emitted = watched.stream().mapToLong(RoundWork::emitted).sum();
        }
    }

    /** The line that the web UI and {@code flink run} show. */
    @Override
    public String toString() {
        return "read "
                + inputs.values().stream().mapToLong(Input::read).sum()
                + ", peak load "
                + all(Round.RECEIVED).max().orElse(0)
                + ", emitted "
                + all(Round.EMITTED).sum();
    }

    private LongStream all(int field) {
        return rounds.values().stream().flatMapToLong(round -> round.all(field));
    }
}
