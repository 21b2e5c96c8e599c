package io.flinkmpc.rounds;

import org.apache.flink.annotation.Internal;

/**
 * Tuples spread over the workers. Steps write and read tables; the plan moves them.
 *
 * @param weight how much it matters that the table skips the rounds that do not read it
 * @param operator the number of the operator that made it
 * @param statistics whether it holds samples or counts, which may go to one worker by design
 */
@Internal
public record Table(
        int id, int width, Route route, double weight, int operator, boolean statistics) {
    /** Where the tuples that a worker writes end up. */
    public enum Route {
        /** At the same worker, readable in the same round. */
        LOCAL,
        /** At workers that the writer names, from the next round on. */
        SENT,
        /** At every worker, from the next round on. */
        BROADCAST,
        /**
         * At every task of one other scan, before that reads its input. Only a scan can write it.
         */
        TO_SCAN,
        /** In the job's output, as they are written. */
        RESULT
    }

    /** The least rounds between writing and reading. */
    int delay() {
        return route == Route.SENT || route == Route.BROADCAST ? 1 : 0;
    }
}
