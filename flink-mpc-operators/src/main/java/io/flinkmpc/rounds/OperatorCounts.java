package io.flinkmpc.rounds;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.Runs;
import io.flinkmpc.pages.Workspace;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.annotation.Internal;

/** What the operators of a physical plan have done, by their numbers. One thread writes it. */
@Internal
public final class OperatorCounts {
    private final Map<Integer, Map<Figure, Long>> counts = new TreeMap<>();

    /** What is counted for each operator. */
    public enum Figure {
        /** Its results. */
        ROWS,
        /** What the tables that it made have taken on exchanges. */
        BYTES,
        /** Processor time, with that of the pipes and sinks that run inside its steps. */
        CPU_NANOS,
        /** What it wrote to disk for lack of memory. */
        SPILLED_BYTES,
        /** See {@link Workspace#enumerated}. */
        ENUMERATED
    }

    public void add(int operator, Figure figure, long amount) {
        if (amount != 0) {
            counts.computeIfAbsent(operator, unused -> new EnumMap<>(Figure.class))
                    .merge(figure, amount, Long::sum);
        }
    }

    public void addAll(OperatorCounts other) {
        for (int operator : other.operators()) {
            for (Figure figure : Figure.values()) {
                add(operator, figure, other.get(operator, figure));
            }
        }
    }

    public long get(int operator, Figure figure) {
        return counts.getOrDefault(operator, Map.of()).getOrDefault(figure, 0L);
    }

    /** The sum over all operators. */
    public long total(Figure figure) {
        return counts.values().stream().mapToLong(own -> own.getOrDefault(figure, 0L)).sum();
    }

    /** Those with any count, ascending. */
    public Set<Integer> operators() {
        return Collections.unmodifiableSet(counts.keySet());
    }

    /** A sink that counts what passes through it as an operator's rows. */
    public PageSink countingRows(int operator, PageSink next) {
        return new PageSink() {
            @Override
            public void add(Page page) {
                next.add(page);
                OperatorCounts.this.add(operator, Figure.ROWS, page.rows());
            }

            @Override
            public boolean takesRuns() {
                return next.takesRuns();
            }

            @Override
            public void addRuns(Runs runs) {
                next.addRuns(runs);
                OperatorCounts.this.add(operator, Figure.ROWS, runs.rows());
            }

            @Override
            public void flush() {
                next.flush();
            }
        };
    }
}
