package io.flinkmpc.cli;

import io.flinkmpc.Algorithm;
import io.flinkmpc.cli.query.Query;
import io.flinkmpc.cli.script.Jars;
import io.flinkmpc.cli.script.Script;
import io.flinkmpc.core.query.QueryException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The query, and how it is planned. */
final class QueryOptions {
    @Parameters(
            paramLabel = "QUERY",
            description = "A rule, a SQL query, a Flink SQL script, or @FILE holding one of these.")
    private String query;

    @Option(
            names = "--algorithm",
            paramLabel = "NAME",
            description =
                    "auto (the default), yannakakis, output-optimal, instance-optimal, hypercube,"
                            + " binhc, worst-case-optimal, binary, or the baseline hash.")
    private String algorithm = "auto";

    @Option(names = "--strict", description = "Refuse SQL that leaves a join to Flink.")
    private boolean strict;

    @Option(
            names = "--jar",
            paramLabel = "FILE",
            description = "A jar with connectors, formats or functions for a script.")
    private List<String> jars = new ArrayList<>();

    /** The file may be a pipe, which can be read once. */
    @Nullable private String text;

    Optional<Script> script() {
        return Script.of(text());
    }

    /** The rule or the SQL query, if this is no script. */
    Query query() {
        if (!jars.isEmpty()) {
            throw new QueryException("--jar needs a script that declares its tables or functions");
        }
        return Query.parse(text());
    }

    Jars openJars() {
        return new Jars(jars);
    }

    private String text() {
        if (text == null) {
            text = Query.textOf(query);
        }
        return text;
    }

    Algorithm algorithm() {
        return Algorithm.parse(algorithm);
    }

    Query.Settings settings(int workers) {
        return new Query.Settings(workers, algorithm(), strict);
    }
}
