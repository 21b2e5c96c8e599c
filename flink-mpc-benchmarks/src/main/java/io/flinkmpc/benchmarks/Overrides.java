package io.flinkmpc.benchmarks;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The option that changes the engines' settings. */
final class Overrides {
    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Change a setting of the chosen engines.")
    Map<String, String> settings = new LinkedHashMap<>();
}
