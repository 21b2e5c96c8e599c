package io.flinkmpc.benchmarks.workloads;

import static io.flinkmpc.benchmarks.workloads.Workloads.path;

import io.flinkmpc.core.hypergraph.QueryClass;
import java.util.List;

/** Inner joins on real graphs whose answers need far less work than listing them. */
final class Cliffs {
    private static final String RISING =
            "SELECT COUNT(*) FROM "
                    + path(4)
                    + " WHERE e1.w < e2.w AND e2.w < e3.w AND e3.w < e4.w";

    /** Each step counts, for each edge, the rising paths that end with it. */
    private static final String RISING_REFERENCE =
            """
            WITH p1 AS (SELECT *, 1 AS n FROM edges), p2 AS (%s), p3 AS (%s), p4 AS (%s)
            SELECT SUM(n) FROM p4
            """
                    .formatted(risingStep("p1"), risingStep("p2"), risingStep("p3"));

    /** Unequal factors, or the paths that go round one cycle from different starts would tie. */
    private static final String TOP =
            "SELECT e1.src, e2.src, e3.src, e4.src, e4.dst FROM "
                    + path(4)
                    + " ORDER BY 4 * e1.w + 3 * e2.w + 2 * e3.w + e4.w DESC LIMIT 100";

    /** Finds the best way on from each vertex, and then extends the 100 best beginnings. */
    private static final String TOP_REFERENCE =
            """
            WITH b1 AS (SELECT src, MAX(w) AS best FROM edges GROUP BY src),
                 b2 AS (SELECT e.src, MAX(2 * w + best) AS best
                        FROM edges e JOIN b1 ON b1.src = e.dst GROUP BY e.src),
                 b3 AS (SELECT e.src, MAX(3 * w + best) AS best
                        FROM edges e JOIN b2 ON b2.src = e.dst GROUP BY e.src),
                 p1 AS (SELECT e.src AS a, e.dst AS b, 4 * w AS score
                        FROM edges e JOIN b3 ON b3.src = e.dst
                        ORDER BY 4 * w + best DESC LIMIT 100),
                 p2 AS (SELECT a, b, e.dst AS c, p1.score + 3 * w AS score
                        FROM p1 JOIN edges e ON e.src = b JOIN b2 ON b2.src = e.dst
                        ORDER BY p1.score + 3 * w + best DESC LIMIT 100),
                 p3 AS (SELECT a, b, c, e.dst AS d, p2.score + 2 * w AS score
                        FROM p2 JOIN edges e ON e.src = c JOIN b1 ON b1.src = e.dst
                        ORDER BY p2.score + 2 * w + best DESC LIMIT 100)
            SELECT a, b, c, d, e.dst FROM p3 JOIN edges e ON e.src = d
            ORDER BY score + w DESC LIMIT 100
            """;

    private static final String DUMBBELLS =
            "SELECT COUNT(*) FROM " + path(7) + " WHERE e3.dst = e1.src AND e7.dst = e5.src";

    private static final String DUMBBELLS_REFERENCE =
            """
            WITH cycles AS (SELECT e1.src, COUNT(*) AS n FROM %s AND e3.dst = e1.src GROUP BY 1)
            SELECT SUM(x.n * y.n)
            FROM edges e JOIN cycles x ON x.src = e.src JOIN cycles y ON y.src = e.dst
            """
                    .formatted(path(3));

    private static final String NEIGHBOURS =
            """
            SELECT shared, COUNT(*)
            FROM (SELECT a.src AS x, b.src AS y, COUNT(*) AS shared
                  FROM edges a JOIN edges b ON a.dst = b.dst AND a.src < b.src
                  GROUP BY a.src, b.src) pairs
            GROUP BY shared
            """;

    private static final String SELECTIVE_REFERENCE =
            """
            WITH n1 AS (SELECT src, COUNT(*) AS n FROM edges GROUP BY src),
                 n2 AS (SELECT e.src, SUM(n) AS n FROM edges e JOIN n1 ON n1.src = e.dst GROUP BY 1),
                 n3 AS (SELECT e.src, SUM(n) AS n FROM edges e JOIN n2 ON n2.src = e.dst GROUP BY 1)
            SELECT e1.src, SUM(n) FROM %s JOIN n3 ON n3.src = e2.dst WHERE %s GROUP BY e1.src
            """;

    private Cliffs() {}

    static List<Workload> of(Datasets data) {
        Dataset votes = data.weightedGraph("wiki-vote", "Wiki-Vote.txt");
        Dataset ratings = data.bitcoinAlpha();
        String drop = "e1.w > e2.w + " + (data.tiny() ? 500_000_000 : 990_000_000);
        return List.of(
                cliff(
                        "rising-times-bitcoin",
                        "rising times, Bitcoin Alpha",
                        ratings,
                        RISING,
                        RISING_REFERENCE),
                cliff(
                        "rising-weights-wiki-vote",
                        "rising weights, Wiki-Vote",
                        votes,
                        RISING,
                        RISING_REFERENCE),
                cliff("top100-wiki-vote", "top 100 4-paths, Wiki-Vote", votes, TOP, TOP_REFERENCE),
                cliff(
                        "dumbbells-wiki-vote",
                        "dumbbells, Wiki-Vote",
                        votes,
                        DUMBBELLS,
                        DUMBBELLS_REFERENCE),
                cliff(
                        "neighbours-wiki-vote",
                        "common neighbours, Wiki-Vote",
                        votes,
                        NEIGHBOURS,
                        NEIGHBOURS),
                cliff(
                        "selective-wiki-vote",
                        "selective 5-paths, Wiki-Vote",
                        votes,
                        "SELECT e1.src, COUNT(*) FROM %s WHERE %s GROUP BY e1.src"
                                .formatted(path(5), drop),
                        SELECTIVE_REFERENCE.formatted(path(2), drop)));
    }

    /** No two edges of these graphs have the same ends. */
    private static String risingStep(String shorter) {
        return "SELECT e.src, e.dst, e.w, SUM(p.n) AS n FROM "
                + shorter
                + " p JOIN edges e ON e.src = p.dst AND p.w < e.w GROUP BY e.src, e.dst, e.w";
    }

    private static Workload cliff(
            String name, String title, Dataset data, String sql, String reference) {
        return new Workload(
                name, title, Workload.Group.CLIFFS, QueryClass.CYCLIC, data, sql, reference);
    }
}
