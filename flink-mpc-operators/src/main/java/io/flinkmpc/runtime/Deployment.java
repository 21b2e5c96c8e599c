package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Plan;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;

/**
 * One use of a program in a job: what all of its tasks share.
 *
 * @param name stands before the names of its operators
 * @param accumulator the name of its {@link Tally}, which no other in the job has
 * @param workers p
 * @param rounds the name of each round
 * @param heapBudget bytes for each task, or {@link HeapBudget#AUTOMATIC}
 */
@Internal
public record Deployment(
        String name,
        String accumulator,
        Program program,
        int workers,
        List<String> rounds,
        long heapBudget)
        implements Serializable {

    /** Flink cuts longer operator names in its metrics, and logs a warning each time. */
    private static final int LONGEST_NAME = 80;

    /** Plans a program, which throws if it cannot be planned. */
    public static Deployment of(String name, Program program, long heapBudget) {
        Plan plan = program.plan();
        String accumulator = "flink-mpc " + name + " #" + Transformation.getNewNodeId();
        return new Deployment(
                name, accumulator, program, plan.workers(), plan.rounds(), heapBudget);
    }

    public String scanName(PageReader<?> reader) {
        return shortened(name + ": read " + reader.name());
    }

    public String roundName(int round) {
        return shortened(
                name + " round " + (round + 1) + "/" + rounds.size() + ": " + rounds.get(round));
    }

    public int lastRound() {
        return rounds.size() - 1;
    }

    private static String shortened(String text) {
        return text.length() <= LONGEST_NAME ? text : text.substring(0, LONGEST_NAME - 3) + "...";
    }
}
