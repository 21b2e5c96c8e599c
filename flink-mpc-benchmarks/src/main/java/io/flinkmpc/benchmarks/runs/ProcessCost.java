package io.flinkmpc.benchmarks.runs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * What a process took, from its start to its exit.
 *
 * @param peakBytes the most resident memory, or 0 on a system without Linux's {@code /proc}
 */
record ProcessCost(boolean succeeded, long millis, long peakBytes) {
    private static final long POLL_MILLIS = 50;

    /** Runs a process with its output in a log, and ends it if it passes the limit. */
    static ProcessCost measure(ProcessBuilder builder, Path log, Duration limit)
            throws IOException, InterruptedException {
        Files.createDirectories(log.toAbsolutePath().getParent());
        builder.redirectErrorStream(true).redirectOutput(log.toFile());
        long start = System.nanoTime();
        Process process = builder.start();
        Thread cleanUp = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(cleanUp);
        long peakBytes = 0;
        while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
            peakBytes = Math.max(peakBytes, highWaterMark(process));
            if (System.nanoTime() - start > limit.toNanos()) {
                process.destroyForcibly();
            }
        }
        long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        Runtime.getRuntime().removeShutdownHook(cleanUp);
        return new ProcessCost(process.exitValue() == 0, millis, peakBytes);
    }

    private static long highWaterMark(Process process) {
        try {
            return Files.readAllLines(Path.of("/proc", "" + process.pid(), "status")).stream()
                    .filter(line -> line.startsWith("VmHWM:"))
                    .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException endedOrNotLinux) {
            return 0;
        }
    }
}
