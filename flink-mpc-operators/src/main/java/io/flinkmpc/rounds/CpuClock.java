package io.flinkmpc.rounds;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import org.apache.flink.annotation.Internal;

/**
 * The processor time of the current thread, in laps. Scans and rounds that Flink chains into one
 * task share its laps, so no time is counted twice.
 */
@Internal
public final class CpuClock {
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final ThreadLocal<long[]> LAST = ThreadLocal.withInitial(() -> new long[1]);

    private CpuClock() {}

    /** The nanoseconds since this thread's last call; 0 in a JVM that does not measure them. */
    public static long lap() {
        long now =
                THREADS.isCurrentThreadCpuTimeSupported() ? THREADS.getCurrentThreadCpuTime() : 0;
        long[] last = LAST.get();
        long lap = Math.max(0, now - last[0]);
        last[0] += lap;
        return lap;
    }
}
