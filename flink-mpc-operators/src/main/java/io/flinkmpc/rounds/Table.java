package io.flinkmpc.rounds;

import org.apache.flink.annotation.Internal;

/** Tuples spread over the workers. Steps write and read tables; the plan moves them. */
@Internal
public record Table(int id, int width, Route route) {
    /** Where the tuples that a worker writes end up. */
    public enum Route {
        /** At the same worker, readable in the same round. */
        LOCAL,
        /** At workers that the writer names, in the next round. */
        SENT,
        /** At every worker, in the next round. */
        BROADCAST,
        /** In the job's output, as they are written. */
        RESULT
    }

    /** The rounds between writing and reading. */
    int delay() {
        return route == Route.SENT || route == Route.BROADCAST ? 1 : 0;
    }
}
