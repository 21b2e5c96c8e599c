package io.flinkmpc.cli;

import io.flinkmpc.core.query.QueryException;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** The number of workers. */
final class WorkerOption {
    /** Flink's highest parallelism. */
    private static final int MOST = 32_768;

    @Option(
            names = {"-p", "--parallelism"},
            paramLabel = "N",
            description = "The number of workers. It may be more than there are cores.")
    @Nullable
    private Integer workers;

    int orElse(int fallback) {
        if (workers != null && (workers < 1 || workers > MOST)) {
            throw new QueryException("-p takes 1 to " + MOST + " workers, not " + workers);
        }
        return workers == null ? fallback : workers;
    }

    boolean isGiven() {
        return workers != null;
    }

    int orCores() {
        return orElse(Runtime.getRuntime().availableProcessors());
    }
}
