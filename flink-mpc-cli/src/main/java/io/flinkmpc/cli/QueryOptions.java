package io.flinkmpc.cli;

import io.flinkmpc.Algorithm;
import io.flinkmpc.cli.query.Query;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The query, and how it is planned. */
final class QueryOptions {
    @Parameters(
            paramLabel = "QUERY",
            description = "A rule, SQL that starts with SELECT or WITH, or @FILE holding either.")
    private String query;

    @Option(
            names = "--algorithm",
            paramLabel = "NAME",
            description =
                    "auto (the default), yannakakis, output-optimal, instance-optimal, hypercube,"
                            + " binhc, worst-case-optimal, or the baseline hash.")
    private String algorithm = "auto";

    @Option(names = "--strict", description = "Refuse SQL that leaves a join to Flink.")
    private boolean strict;

    Query query() {
        return Query.of(query);
    }

    Algorithm algorithm() {
        return Algorithm.parse(algorithm);
    }

    Query.Settings settings(int workers) {
        return new Query.Settings(workers, algorithm(), strict);
    }
}
