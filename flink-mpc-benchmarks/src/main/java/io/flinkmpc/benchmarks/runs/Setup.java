package io.flinkmpc.benchmarks.runs;

/**
 * The conditions under which engines are compared. Runs of two setups never share a table.
 *
 * @param workers the parallelism p; beyond {@link Tuning#THREADS}, tasks take turns
 * @param sharedProcess whether one process of an engine runs all the workloads of a group
 */
public record Setup(int workers, boolean sharedProcess) {
    /** As many workers as threads, and a new process for each run. */
    public static final Setup SMALLEST = new Setup(Tuning.THREADS, false);

    private static final int CLUSTER_FILES = 16;

    public Setup {
        if (workers < 1) {
            throw new IllegalArgumentException("--workers must be at least 1");
        }
    }

    /** Files a table. Flink's CSV format does not split a file, so one task reads each. */
    public int files() {
        return workers <= Tuning.THREADS ? Tuning.THREADS : CLUSTER_FILES;
    }
}
