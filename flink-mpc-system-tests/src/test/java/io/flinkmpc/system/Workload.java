package io.flinkmpc.system;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A query with its inputs and its answer, both of which DuckDB computes.
 *
 * @param query what flink-mpc runs
 * @param inputs by relation, the SQL that makes its rows
 * @param oracle the SQL that gives the answer, with the same columns in the same order
 */
record Workload(String name, String query, Map<String, String> inputs, String oracle) {
    private static final String PATHS = " FROM G r JOIN G s ON r.y = s.x JOIN G t ON s.y = t.x";

    static Workload line3(int edges) {
        return onGraph(
                "line-3",
                edges,
                "Q(a, b, c, d) :- G(a, b), G(b, c), G(c, d)",
                "SELECT r.x, r.y, s.y, t.y" + PATHS);
    }

    /** Its filter hides the keys from the command, so the job has to measure them. */
    static Workload filteredLine3(int edges) {
        String sql = "SELECT r.x AS a, r.y AS b, s.y AS c, t.y AS d" + PATHS + " WHERE r.x <> 1";
        return onGraph("filtered line-3", edges, sql, sql);
    }

    /** Has the cube of {@code edges} rows. */
    static Workload product(int edges) {
        return onGraph(
                "product",
                edges,
                "Q(a, b, c, d, e, f) :- G(a, b), G(c, d), G(e, f)",
                "FROM G r, G s, G t");
    }

    /** One small query of each kind. */
    static List<Workload> kinds() {
        String sql =
                "SELECT r.x, COUNT(*) AS n, MAX(t.y) AS m"
                        + PATHS
                        + " WHERE MOD(t.y, 3) <> 1 GROUP BY r.x HAVING COUNT(*) > 2";
        return List.of(
                line3(3000),
                onGraph(
                        "triangle",
                        3000,
                        "Q(a, b, c) :- G(a, b), G(b, c), G(c, a)",
                        "SELECT r.x, r.y, s.y" + PATHS + " WHERE t.y = r.x"),
                onGraph(
                        "aggregate",
                        3000,
                        "Q(a, count(*), sum(d)) :- G(a, b), G(b, c), G(c, d)",
                        "SELECT r.x, count(*), sum(t.y)" + PATHS + " GROUP BY r.x"),
                onGraph("SQL", 3000, sql, sql));
    }

    /** The graph has 1,000 vertices, duplicate edges, and high degrees at the low numbers. */
    private static Workload onGraph(String name, int edges, String query, String oracle) {
        String graph =
                """
                SELECT (pow(hash(i) %% 1000, 2) / 1000)::INT AS x,
                       (pow(hash(-i - 1) %% 1000, 2) / 1000)::INT AS y
                FROM range(%d) AS numbers(i)
                """;
        return new Workload(name, query, Map.of("G", graph.formatted(edges)), oracle);
    }

    /** Writes the inputs into the folder, and returns the arguments that run the query on them. */
    List<String> prepare(Path folder) throws SQLException {
        List<String> arguments = new ArrayList<>(List.of("run", query));
        for (String relation : inputs.keySet()) {
            Path file = folder.resolve(relation + ".csv");
            new Oracle(inputs).export(relation, file);
            arguments.addAll(List.of("-i", relation + "=" + file));
        }
        return arguments;
    }

    /** Checks a file, or a folder of parts. */
    void assertAnswer(Path output) throws SQLException {
        Path files = Files.isDirectory(output) ? output.resolve("[!._]*") : output;
        new Oracle(inputs).assertRows(oracle, files, true);
    }

    @Override
    public String toString() {
        return name;
    }
}
