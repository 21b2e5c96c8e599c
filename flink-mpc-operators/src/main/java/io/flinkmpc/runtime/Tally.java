package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Facts;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.accumulators.Accumulator;
import org.apache.flink.api.common.functions.RuntimeContext;

/**
 * What the tasks of one plan counted, as a Flink accumulator. Flink keeps only the last attempt of
 * each task, so a restart counts nothing twice.
 */
@Internal
public final class Tally implements Accumulator<Tally, Tally> {
    private static final long serialVersionUID = 1L;

    private final TreeMap<Integer, Input> inputs = new TreeMap<>();
    private final ArrayList<Work> works = new ArrayList<>();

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

    /** One worker's round. */
    public record Work(
            int round,
            int worker,
            long received,
            long bytes,
            long emitted,
            long spilledBytes,
            Facts facts)
            implements Serializable {}

    static Tally of(Map<Integer, Input> inputs) {
        Tally tally = new Tally();
        tally.inputs.putAll(inputs);
        return tally;
    }

    static Tally of(Work work) {
        Tally tally = new Tally();
        tally.works.add(work);
        return tally;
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

    /** The workers' rounds, in order. */
    public List<Work> works() {
        return works.stream()
                .sorted(Comparator.comparingInt(Work::round).thenComparingInt(Work::worker))
                .toList();
    }

    @Override
    public synchronized void add(Tally other) {
        other.inputs.forEach((input, size) -> inputs.merge(input, size, Input::plus));
        works.addAll(other.works);
    }

    @Override
    public Tally getLocalValue() {
        return this;
    }

    @Override
    public synchronized void resetLocal() {
        inputs.clear();
        works.clear();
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
        out.defaultWriteObject();
    }

    /** The line that the web UI and {@code flink run} show. */
    @Override
    public String toString() {
        return "read "
                + inputs.values().stream().mapToLong(Input::read).sum()
                + ", peak load "
                + works.stream().mapToLong(Work::received).max().orElse(0)
                + ", emitted "
                + works.stream().mapToLong(Work::emitted).sum();
    }
}
