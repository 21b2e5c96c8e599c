package io.flinkmpc.system;

import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.core.instances.Instances;
import io.flinkmpc.core.query.Rule;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A job of the examples jar, and the input that it generates from its options.
 *
 * @param result the folder that it writes below {@code --output}
 * @param oracle SQL over the instance's relations
 */
record Example(String name, String options, String result, Instance instance, String oracle) {
    static List<Example> all() {
        return List.of(
                new Example(
                        "Line3Join",
                        "--in 3000 --out 30000",
                        "line3",
                        Instances.twoSided(3000, 30_000, 1),
                        "SELECT r.col0, s.*, t.col1 FROM R1 r, R2 s, R3 t"
                                + " WHERE r.col1 = s.col0 AND s.col1 = t.col0"),
                new Example(
                        "TriangleLowerBound",
                        "--in 3000 --out 10000",
                        "triangles",
                        Instances.triangle(3000, 10_000, 1),
                        "SELECT t.*, r.col1 FROM R1 r, R2 s, R3 t"
                                + " WHERE r.col0 = t.col1 AND r.col1 = s.col1 AND s.col0 = t.col0"),
                new Example(
                        "PathAggregates",
                        "--edges 1000 --hops 2",
                        "paths",
                        Instances.zipf(
                                Rule.parse("Q(a) :- E(a, b, cents), E(b, c, _)"),
                                2000,
                                101,
                                0.8,
                                1),
                        "SELECT r.col0, count(*) FROM E r, E s WHERE r.col1 = s.col0 GROUP BY ALL"));
    }

    /** What follows {@code flink run} or {@code flink-cluster application}. */
    List<Object> arguments(Path output) {
        return List.of(
                "--class",
                "io.flinkmpc.examples." + name,
                Project.EXAMPLES_JAR,
                List.of(options.split(" ")),
                "--output",
                output);
    }

    void assertAnswer(Path output) throws SQLException {
        Map<String, String> inputs =
                instance.relations().stream()
                        .collect(Collectors.toMap(relation -> relation, this::values));
        new Oracle(inputs).assertRows(oracle, output.resolve(result + "/*/part-*"), false);
    }

    private String values(String relation) {
        Stream<String> rows = instance.tuples(relation).stream().map(Arrays::toString);
        return "VALUES "
                + rows.collect(Collectors.joining(", ")).replace('[', '(').replace(']', ')');
    }

    @Override
    public String toString() {
        return name;
    }
}
