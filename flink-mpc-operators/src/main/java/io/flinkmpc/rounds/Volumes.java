package io.flinkmpc.rounds;

import java.io.Serializable;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * The bytes that a plan expects before the job, which decide how many tasks its light rounds get.
 * Each is infinite where it is unknown.
 *
 * @param input of all inputs
 * @param isFiltered whether filters may leave far less of that, which no estimate can tell
 * @param lastRound of what the last round gets, if its work is linear in that
 * @param endsInSums whether that is partial groups
 * @param afterGrowth the rounds that can get far more than the input
 */
@Internal
public record Volumes(
        double input,
        boolean isFiltered,
        double lastRound,
        boolean endsInSums,
        Set<Integer> afterGrowth)
        implements Serializable {
    /** Whether the last round sums groups whose number only the job will show. */
    public boolean isLastLeftToScheduler() {
        return endsInSums && isFiltered;
    }
}
