package io.flinkmpc.runtime;

import org.apache.flink.annotation.Internal;

/** How much heap one task's hash tables and buffers may hold at a time. */
@Internal
public final class HeapBudget {
    /** Stands for a budget that each task works out from its JVM. */
    public static final long AUTOMATIC = 0;

    /** What Flink itself needs. */
    private static final long RESERVE = 96 << 20;

    /** A step may briefly hold three times its budget, beside its buffers and the user's code. */
    private static final int SHARE = 5;

    private static final long LEAST = 2 << 20;

    /** Keeps every array far from the largest that Java allows. */
    private static final long MOST = 512 << 20;

    private HeapBudget() {}

    /** The configured budget, or else a safe share for each of the tasks that run at once. */
    public static long of(long configured, int concurrentTasks) {
        if (configured != AUTOMATIC) {
            return Math.min(configured, MOST);
        }
        long share = (Runtime.getRuntime().maxMemory() - RESERVE) / concurrentTasks / SHARE;
        return Math.max(LEAST, Math.min(share, MOST));
    }
}
