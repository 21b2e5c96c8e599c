package io.flinkmpc.runtime;

import io.flinkmpc.rounds.CpuClock;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Feed;
import io.flinkmpc.rounds.OperatorCounts;
import io.flinkmpc.rounds.OperatorCounts.Figure;
import io.flinkmpc.rounds.RoundWork;
import io.flinkmpc.rounds.SideInputs;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.types.StringValue;

/**
 * What some tasks of one plan counted. It takes about 15 bytes for each worker and round. {@link
 * TallyAccumulator} carries it to the client, so a new count must be added to {@link #write} and
 * {@link #read}.
 */
@Internal
public final class Tally {
    private final TreeMap<Integer, Input> inputs = new TreeMap<>();
    private final TreeMap<Integer, Round> rounds = new TreeMap<>();

    /** What scans got from other scans. Their tasks count towards the workers in turn. */
    private final TreeMap<Integer, Arrivals> atScans = new TreeMap<>();

    private final OperatorCounts operators = new OperatorCounts();

    /** The workers of a running task, which each heartbeat asks for the next two. */
    private @Nullable Collection<RoundWork> watched;

    private double foreseen;
    private long emitted;

    /**
     * The size of one input of the plan.
     *
     * @param read the rows of its stream
     * @param kept those that passed its constants and had no NULL key
     * @param keys the frequent values of each of its join keys
     */
    public record Input(long read, long kept, List<KeyCounts> keys) {
        Input plus(Input other) {
            List<KeyCounts> both =
                    IntStream.range(0, keys.size())
                            .mapToObj(key -> keys.get(key).plus(other.keys.get(key)))
                            .toList();
            return new Input(read + other.read, kept + other.kept, both);
        }

        private void write(DataOutput out) throws IOException {
            out.writeLong(read);
            out.writeLong(kept);
            out.writeInt(keys.size());
            for (KeyCounts key : keys) {
                key.write(out);
            }
        }

        private static Input read(DataInput in) throws IOException {
            long read = in.readLong();
            long kept = in.readLong();
            List<KeyCounts> keys = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                keys.add(KeyCounts.read(in));
            }
            return new Input(read, kept, keys);
        }
    }

    /** Tuples and keys that were received, and their size on the wire. */
    public record Arrivals(long received, long bytes) {
        Arrivals plus(Arrivals other) {
            return new Arrivals(received + other.received, bytes + other.bytes);
        }
    }

    /** The counts of some workers in one round. */
    public static final class Round {
        private static final int RECEIVED = 1;
        private static final int BYTES = 2;
        private static final int EMITTED = 3;
        private static final int STATISTICS = 4;
        private static final int CPU_NANOS = 5;
        private static final int FIELDS = 6;

        /** For one worker after another: its number, then its counts. */
        private final long[] counts;

        private final Facts facts;

        private Round(long[] counts, Facts facts) {
            this.counts = counts;

            this.facts = facts;
        }

        /** How many workers have been counted. */
        public int workers() {
            return counts.length / FIELDS;
        }

        /** By worker, once all have been counted; and so are the next four. */
        public List<Long> received() {
            return byWorker(RECEIVED);
        }

        public List<Long> bytes() {
            return byWorker(BYTES);
        }

        public List<Long> emitted() {
            return byWorker(EMITTED);
        }

        public List<Long> statistics() {
            return byWorker(STATISTICS);
        }

        public List<Long> cpuNanos() {
            return byWorker(CPU_NANOS);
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
            return new Round(both, merged);
        }

        private void write(DataOutput out) throws IOException {
            out.writeInt(counts.length);
            for (long count : counts) {
                writeSmall(count, out);
            }

            out.writeInt(facts.numbers().size());
            for (Map.Entry<String, Double> number : facts.numbers().entrySet()) {
                StringValue.writeString(number.getKey(), out);
                out.writeDouble(number.getValue());
            }
            out.writeInt(facts.texts().size());
            for (Map.Entry<String, String> text : facts.texts().entrySet()) {
                StringValue.writeString(text.getKey(), out);
                StringValue.writeString(text.getValue(), out);
            }
        }

        private static Round read(DataInput in) throws IOException {
            long[] counts = new long[in.readInt()];
            for (int at = 0; at < counts.length; at++) {
                counts[at] = readSmall(in);
            }

            Facts facts = new Facts();
            for (int left = in.readInt(); left > 0; left--) {
                facts.add(StringValue.readString(in), in.readDouble());
            }
            for (int left = in.readInt(); left > 0; left--) {
                facts.put(StringValue.readString(in), StringValue.readString(in));
            }
            return new Round(counts, facts);
        }
    }

    /** Of a scan that has just ended. Its inputs share the time that its thread has taken. */
    static Tally of(Map<Integer, Input> inputs, List<Feed> feeds) {
        Tally tally = new Tally();
        tally.inputs.putAll(inputs);
        long nanos = CpuClock.lap();
        for (Feed feed : feeds) {
            feed.charge(nanos / feeds.size());
            tally.operators.addAll(feed.counts());
        }
        return tally;
    }

    static Tally of(int worker, SideInputs sides) {
        Tally tally = new Tally();
        tally.atScans.put(worker, new Arrivals(sides.received(), sides.bytes()));
        tally.operators.addAll(sides.counts());
        return tally;
    }

    static Tally of(int round, Map<Integer, RoundWork> workers) {
        Tally tally = new Tally();
        LongStream.Builder counts = LongStream.builder();
        Facts facts = new Facts();
        workers.forEach(
                (worker, work) -> {
                    counts.add(worker).add(work.received()).add(work.bytes()).add(work.emitted());
                    counts.add(work.statistics()).add(work.counts().total(Figure.CPU_NANOS));
                    facts.addAll(work.facts());
                    tally.operators.addAll(work.counts());
                });
        tally.rounds.put(round, new Round(counts.build().toArray(), facts));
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

    /** The sizes of the plan's inputs, in order. */
    public List<Input> inputs() {
        return List.copyOf(inputs.values());
    }

    /** The rounds that have been counted, in order. */
    public List<Round> rounds() {
        return List.copyOf(rounds.values());
    }

    /** What the scans' tasks that count towards a worker got from other scans. */
    public Arrivals atScans(int worker) {
        return atScans.getOrDefault(worker, new Arrivals(0, 0));
    }

    /** What the operators of the plan did. */
    public OperatorCounts operators() {
        return operators;
    }

    synchronized void add(Tally other) {
        operators.addAll(other.operators);
        other.inputs.forEach((input, size) -> inputs.merge(input, size, Input::plus));
        other.rounds.forEach((round, counts) -> rounds.merge(round, counts, Round::plus));
        other.atScans.forEach((worker, own) -> atScans.merge(worker, own, Arrivals::plus));
        other.refresh();
        foreseen = Math.max(foreseen, other.foreseen());
        emitted += other.emitted();
    }

    /** Heartbeats call this from another thread while the task runs. */
    synchronized void write(DataOutput out) throws IOException {
        refresh();
        out.writeDouble(foreseen);
        out.writeLong(emitted);
        out.writeInt(inputs.size());
        for (Map.Entry<Integer, Input> input : inputs.entrySet()) {
            out.writeInt(input.getKey());
            input.getValue().write(out);
        }
        out.writeInt(atScans.size());
        for (Map.Entry<Integer, Arrivals> worker : atScans.entrySet()) {
            out.writeInt(worker.getKey());
            out.writeLong(worker.getValue().received);
            out.writeLong(worker.getValue().bytes);
        }
        out.writeInt(rounds.size());
        for (Map.Entry<Integer, Round> round : rounds.entrySet()) {
            out.writeInt(round.getKey());
            round.getValue().write(out);
        }
        out.writeInt(operators.operators().size());
        for (int operator : operators.operators()) {
            out.writeInt(operator);
            for (Figure figure : Figure.values()) {
                out.writeLong(operators.get(operator, figure));
            }
        }
    }

    static Tally read(DataInput in) throws IOException {
        Tally tally = new Tally();
        tally.foreseen = in.readDouble();
        tally.emitted = in.readLong();
        for (int left = in.readInt(); left > 0; left--) {
            tally.inputs.put(in.readInt(), Input.read(in));
        }
        for (int left = in.readInt(); left > 0; left--) {
            tally.atScans.put(in.readInt(), new Arrivals(in.readLong(), in.readLong()));
        }
        for (int left = in.readInt(); left > 0; left--) {
            tally.rounds.put(in.readInt(), Round.read(in));
        }
        for (int left = in.readInt(); left > 0; left--) {
            int operator = in.readInt();
            for (Figure figure : Figure.values()) {
                tally.operators.add(operator, figure, in.readLong());
            }
        }
        return tally;
    }

    /**
     * Seven bits at a time, since most counts are small and there are six for each worker and
     * round.
     */
    private static void writeSmall(long count, DataOutput out) throws IOException {
        long rest = count;
        for (; rest >>> 7 != 0; rest >>>= 7) {
            out.writeByte((int) rest | 0x80);
        }
        out.writeByte((int) rest);
    }

    private static long readSmall(DataInput in) throws IOException {
        long count = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.readByte();
            count |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return count;
            }
        }
    }

    private synchronized void refresh() {
        if (watched != null) {
            foreseen =
                    watched.stream().mapToDouble(work -> work.facts().foreseen()).max().orElse(0);
            emitted = watched.stream().mapToLong(RoundWork::emitted).sum();
        }
    }

    /** The rows that the scans have read. */
    long rowsRead() {
        return inputs.values().stream().mapToLong(Input::read).sum();
    }

    /** The most that one worker has received in one round. */
    long peakLoad() {
        return LongStream.concat(
                        all(Round.RECEIVED),
                        atScans.values().stream().mapToLong(Arrivals::received))
                .max()
                .orElse(0);
    }

    /** The result rows of the workers that have finished. */
    long rowsEmitted() {
        return all(Round.EMITTED).sum();
    }

    private LongStream all(int field) {
        return rounds.values().stream().flatMapToLong(round -> round.all(field));
    }
}
