package io.flinkmpc.runtime;

import io.flinkmpc.rounds.ExchangeRouting;
import io.flinkmpc.rounds.Plan;
import io.flinkmpc.rounds.Volumes;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;

/**
 * One use of a program in a job: what all of its tasks share.
 *
 * @param name stands before the names of its operators
 * @param accumulator the name of its {@link Tally}, which no other in the job has
 * @param workers p
 * @param rounds the name of each round
 * @param sendsToScans whether scans wait for one another, which counts as a round before those
 * @param inputsOfScan for each scan, the inputs of the plan that it feeds
 * @param heapBudget bytes for each task, or {@link HeapBudget#AUTOMATIC}
 */
@Internal
public record Deployment(
        String name,
        String accumulator,
        Program program,
        int workers,
        List<String> rounds,
        boolean sendsToScans,
        List<List<Integer>> inputsOfScan,
        ExchangeRouting routing,
        Volumes volumes,
        long heapBudget)
        implements Serializable {
    /** Flink cuts longer operator names in its metrics, and logs a warning each time. */
    private static final int LONGEST_NAME = 80;

    /** Plans a program, which throws if it cannot be planned. */
    public static Deployment of(
            String name,
            Program program,
            List<List<Integer>> inputsOfScan,
            IntUnaryOperator outputsOfScan,
            long heapBudget) {
        Plan plan = program.plan();
        return new Deployment(
                name,
                "flink-mpc " + name + " #" + Transformation.getNewNodeId(),
                program,
                plan.workers(),
                plan.rounds(),
                plan.sendsToScans(),
                inputsOfScan,
                ExchangeRouting.skipping(plan, inputsOfScan, outputsOfScan),
                plan.volumes(),
                heapBudget);
    }

    /**
     * The same with one output for each stage, for an API without side outputs or for scarce
     * buffers.
     */
    public Deployment asChain() {
        return new Deployment(
                name,
                accumulator,
                program,
                workers,
                rounds,
                sendsToScans,
                inputsOfScan,
                ExchangeRouting.chain(program.plan(), inputsOfScan),
                volumes,
                heapBudget);
    }

    public String scanName(PageReader<?> reader) {
        return shortened(name + ": read " + reader.name());
    }

    String scanUid(PageReader<?> reader) {
        return accumulator + " scan " + reader.inputs();
    }

    public String roundName(int round) {
        int before = sendsToScans ? 1 : 0;
        return shortened(
                name
                        + " round "
                        + (before + round + 1)
                        + "/"
                        + (before + rounds.size())
                        + ": "
                        + rounds.get(round));
    }

    public int lastRound() {
        return rounds.size() - 1;
    }

    ExchangeRouting.Stage stageOf(PageReader<?> reader) {
        return routing.scans().get(inputsOfScan.indexOf(reader.inputs()));
    }

    /** Whether a round's tasks learn by roll call which workers they play. */
    boolean isElastic(int round) {
        return Stream.concat(routing.scans().stream(), routing.rounds().stream())
                .anyMatch(stage -> stage.calls().contains(round));
    }

    static String shortened(String text) {
        return text.length() <= LONGEST_NAME ? text : text.substring(0, LONGEST_NAME - 3) + "...";
    }
}
