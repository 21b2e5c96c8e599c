package io.flinkmpc.benchmarks.runs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The programs of the overhead row: a line-3 rule over three 10-row files, and an empty job. */
public enum Overhead {
    COMMAND("command", "`bin/flink-mpc run`"),
    COMMAND_WITHOUT_CLASS_DATA("command-plain", "the same, class-data sharing off"),
    EMPTY_JOB("empty-job", "an empty Flink job");

    /** The name of this row on the command line and in results. */
    public static final String WORKLOAD = "overhead";

    private static final String RULE = "Q(a, b, c, d) :- R(a, b), S(b, c), T(c, d)";
    private static final int ROWS = 10;

    private final String label;
    private final String title;

    Overhead(String label, String title) {
        this.label = label;
        this.title = title;
    }

    /** The name in results. */
    public String label() {
        return label;
    }

    /** The name in tables. */
    public String title() {
        return title;
    }

    /** Writes the three files and gives the call of the command. */
    ProcessBuilder command(Checkout checkout, Path scratch) throws IOException {
        String launcher = checkout.home().resolve("bin/flink-mpc").toString();
        ProcessBuilder builder =
                new ProcessBuilder(launcher, "run", RULE, "-p", "" + Tuning.THREADS);
        for (String relation : List.of("R", "S", "T")) {
            Path file = Files.write(scratch.resolve(relation + ".csv"), chains(2));
            builder.command().addAll(List.of("-i", relation + "=" + file));
        }
        if (this == COMMAND_WITHOUT_CLASS_DATA) {
            builder.environment().put("FLINK_MPC_CLASS_DATA", "off");
        }
        return builder;
    }

    /** Whether the rows among the lines that the program printed are the result. */
    boolean isRight(List<String> output) {
        List<String> rows =
                output.stream().filter(line -> line.matches("\\d+(,\\d+)+")).sorted().toList();
        return rows.equals(this == EMPTY_JOB ? List.of() : chains(4));
    }

    /** The walks around a cycle of ten vertices, by their first vertex. */
    private static List<String> chains(int vertices) {
        return IntStream.range(0, ROWS)
                .mapToObj(
                        first ->
                                IntStream.range(first, first + vertices)
                                        .mapToObj(vertex -> Integer.toString(vertex % ROWS))
                                        .collect(Collectors.joining(",")))
                .toList();
    }
}
