package io.flinkmpc.benchmarks.runs;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The hardware and Java that a figure was measured on. */
public final class Machine {
    private Machine() {}

    public static String describe() throws IOException {
        Path processors = Path.of("/proc/cpuinfo");
        List<String> lines = Files.exists(processors) ? Files.readAllLines(processors) : List.of();
        OperatingSystemMXBean system =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        return "%d cores of %s, %d GiB, %s, Java %s"
                .formatted(
                        system.getAvailableProcessors(),
                        lines.stream()
                                .filter(line -> line.startsWith("model name"))
                                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                                .findFirst()
                                .orElse(system.getArch()),
                        Math.round(system.getTotalMemorySize() / (double) (1 << 30)),
                        system.getName(),
                        System.getProperty("java.version"));
    }
}
