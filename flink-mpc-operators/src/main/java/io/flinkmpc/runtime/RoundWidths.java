package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Volumes;
import java.util.List;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.BatchExecutionOptions;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.transformations.SideOutputTransformation;

/**
 * Gives an elastic round fewer tasks than workers, where little may arrive.
 *
 * <p>Flink's scheduler sees the true size, so it decides where that is affordable. But before Flink
 * 2, a task has a channel for each sender and each worker that it plays, and claims two network
 * buffers for each. Where those could be too many, the expected size of the input decides, and
 * without one the round keeps p tasks.
 */
final class RoundWidths {
    /** A round can get several times the input, and Flink's own default is 16 MB a task. */
    private static final double INPUT_FOR_A_TASK = 2 << 20;

    /** With so many times that, a task gets what Flink's default would give it. */
    private static final int FULLER_TASKS = 8;

    private static final int LEAST_TASKS = 2;

    /** Two slots then fit Flink's default network memory, each with two outputs. */
    private static final int MOST_CHANNELS = 512;

    private static final boolean SHARES_CHANNELS =
            !EnvironmentInformation.getVersion().startsWith("1.");

    private final Deployment deployment;
    private final Volumes volumes;
    private final int workers;
    private final int expectedTasks;

    /** The most tasks that the scheduler gives a stage whose parallelism is left to it. */
    private final int schedulersLimit;

    RoundWidths(Deployment deployment, StreamExecutionEnvironment environment) {
        this.deployment = deployment;
        this.volumes = deployment.volumes();
        this.workers = deployment.workers();
        this.expectedTasks = tasksFor(volumes.input());

        this.schedulersLimit =
                environment
                        .getConfiguration()
                        .getOptional(
                                BatchExecutionOptions.ADAPTIVE_AUTO_PARALLELISM_MAX_PARALLELISM)
                        .orElse(environment.getParallelism());
    }

    /** Sets the parallelism of a round that reads the outputs of some stages. */
    void narrow(int number, Transformation<?> round, List<? extends Transformation<?>> inputs) {
        // Pages are so compact that the scheduler gives a known input too few tasks.
        if (Double.isFinite(volumes.input())
                && !volumes.isFiltered()
                && deployment.routing().sizedByInput().contains(number)) {
            round.setParallelism(expectedTasks, true);
        } else {
            int fewest =
                    volumes.afterGrowth().contains(number)
                            ? expectedTasks
                            : tasksFor(volumes.input() / FULLER_TASKS);
            leaveToScheduler(round, inputs, fewest, expectedTasks);
        }
    }

    /**
     * The operators that chain to the last round may cost far more than it, and write as many rows
     * as it reads.
     */
    void narrowLast(Transformation<?> round, List<? extends Transformation<?>> inputs) {
        int tasks = tasksFor(volumes.lastRound());
        if (volumes.isLastLeftToScheduler()) {
            leaveToScheduler(round, inputs, tasksFor(volumes.lastRound() / FULLER_TASKS), tasks);
        } else {
            round.setParallelism(tasks, true);
        }
    }

    /**
     * Lets the scheduler choose up to as many tasks as there are channels for, if those are at
     * least the fewest.
     */
    private void leaveToScheduler(
            Transformation<?> round,
            List<? extends Transformation<?>> inputs,
            int fewest,
            int expected) {
        long senders = inputs.stream().mapToLong(this::mostTasks).sum();
        int affordable = (int) Math.max(fewest, Math.min(expected, MOST_CHANNELS / senders));
        for (int most : List.of(workers, expected, affordable)) {
            if (most <= schedulersLimit && (SHARES_CHANNELS || senders * most <= MOST_CHANNELS)) {
                round.setParallelism(most, false);
                round.setMaxParallelism(most);
                return;
            }
        }
        round.setParallelism(expected, true);
    }

    private int tasksFor(double bytes) {
        return (int) Math.min(workers, Math.max(LEAST_TASKS, Math.ceil(bytes / INPUT_FOR_A_TASK)));
    }

    private int mostTasks(Transformation<?> output) {
        Transformation<?> stage =
                output instanceof SideOutputTransformation<?> side
                        ? side.getInputs().get(0)
                        : output;
        return stage.getParallelism() > 0
                ? stage.getParallelism()
                : Math.max(workers, schedulersLimit);
    }
}
