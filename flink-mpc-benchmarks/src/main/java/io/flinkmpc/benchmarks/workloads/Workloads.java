package io.flinkmpc.benchmarks.workloads;

import static io.flinkmpc.benchmarks.workloads.Workload.Group.AGGREGATES;
import static io.flinkmpc.benchmarks.workloads.Workload.Group.LISTINGS;
import static io.flinkmpc.benchmarks.workloads.Workload.Group.PARQUET;
import static io.flinkmpc.benchmarks.workloads.Workload.Group.SCALING;
import static io.flinkmpc.benchmarks.workloads.Workload.Group.SKEW;
import static io.flinkmpc.core.hypergraph.QueryClass.ACYCLIC;
import static io.flinkmpc.core.hypergraph.QueryClass.CYCLIC;
import static io.flinkmpc.core.hypergraph.QueryClass.TALL_FLAT;

import io.flinkmpc.core.hypergraph.QueryClass;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All the workloads, in the order of the tables. */
public final class Workloads {
    /** Runs before the timed query, in every engine. */
    public static final String TRIVIAL_SQL =
            "SELECT COUNT(*) FROM one_row x JOIN one_row y ON x.k = y.k";

    /** Pairs of workloads, of which the second has ten times the input of the first. */
    public static final List<List<String>> TENFOLD =
            List.of(
                    List.of("line3-two-sided-tenth", "line3-two-sided"),
                    List.of("tree5", "tree5-tenfold"),
                    List.of("tpch-q3-tenth", "tpch-q3"));

    private static final String TREE_SQL =
            """
            SELECT t1.kind, SUM(t1.w * t2.w * t3.w * t4.w * t5.w)
            FROM t1 JOIN t2 ON t2.x = t1.x JOIN t3 ON t3.x = t1.y
                    JOIN t4 ON t4.x = t2.y JOIN t5 ON t5.x = t3.y
            GROUP BY t1.kind
            """;

    private static final String TREE_REFERENCE =
            """
            WITH s4 AS (SELECT x, SUM(w) AS w FROM t4 GROUP BY x),
                 s5 AS (SELECT x, SUM(w) AS w FROM t5 GROUP BY x),
                 s2 AS (SELECT t2.x, SUM(t2.w * s4.w) AS w FROM t2 JOIN s4 ON s4.x = t2.y GROUP BY 1),
                 s3 AS (SELECT t3.x, SUM(t3.w * s5.w) AS w FROM t3 JOIN s5 ON s5.x = t3.y GROUP BY 1)
            SELECT t1.kind, SUM(t1.w * s2.w * s3.w)
            FROM t1 JOIN s2 ON s2.x = t1.x JOIN s3 ON s3.x = t1.y
            GROUP BY t1.kind
            """;

    private final List<Workload> all = new ArrayList<>();
    private final Map<String, String> rowsOfListings = new HashMap<>();

    /**
     * Defines the workloads; no file is read until one is used.
     *
     * @param publicData the folder that holds {@code snap/} and {@code openflights/}
     * @param tiny whether to cut the data down to a size that only shows that the engines work
     */
    public Workloads(Path publicData, boolean tiny) {
        Datasets data = new Datasets(publicData, tiny);
        Dataset enron = data.graph("enron", "email-Enron.txt.gz");
        Dataset slashdot = data.graph("slashdot", "soc-Slashdot0902.txt.gz");

        Workload twoSided =
                listing(
                        "line3-two-sided",
                        "line-3, two-sided instance",
                        ACYCLIC,
                        data.twoSided(200_000, 1000),
                        "r.a + r.b + s.c + t.d",
                        "r JOIN s ON r.b = s.b JOIN t ON s.c = t.c");
        Workload wikiVote =
                listing(
                        "line3-wiki-vote",
                        "line-3, Wiki-Vote",
                        ACYCLIC,
                        data.graph("wiki-vote", "Wiki-Vote.txt"),
                        "e1.src + e2.src + e3.src + e3.dst",
                        path(3));
        listing(
                "line4-grqc",
                "line-4, CA-GrQc",
                ACYCLIC,
                data.graph("grqc", "CA-GrQc.txt"),
                "e1.src + e2.src + e3.src + e4.src + e4.dst",
                path(4));
        listing(
                "star3-zipf",
                "3-star, Zipf string keys",
                TALL_FLAT,
                data.zipfStar(150_000),
                "CHAR_LENGTH(r.k) + r.v + s.v + t.v",
                "r JOIN s ON r.k = s.k JOIN t ON r.k = t.k");
        listing(
                "cycles3-slashdot",
                "3-cycles, Slashdot",
                CYCLIC,
                slashdot,
                "e1.src + e2.src + e3.src",
                path(3) + " AND e3.dst = e1.src");
        listing(
                "routes-openflights",
                "two-stop routes, OpenFlights",
                ACYCLIC,
                data.openFlights(),
                "r1.src + r2.src + r3.src + r3.dst",
                """
                airports a JOIN routes r1 ON r1.src = a.id JOIN routes r2 ON r2.src = r1.dst
                  JOIN routes r3 ON r3.src = r2.dst
                WHERE a.country IN ('Brazil', 'Germany', 'India', 'Japan')
                """);

        pathCounts(3, enron, "enron", "Enron");
        pathCounts(4, enron, "enron", "Enron");
        pathCounts(3, slashdot, "slashdot", "Slashdot");
        pathCounts(4, slashdot, "slashdot", "Slashdot");
        Workload tree =
                new Workload(
                        "tree5",
                        "weighted sum, 5-table tree",
                        AGGREGATES,
                        ACYCLIC,
                        data.weightedTree(200_000),
                        TREE_SQL,
                        TREE_REFERENCE);
        all.add(tree);

        Dataset tpch = data.tpch(1);
        List<Workload> queries = TpchQueries.on(tpch);
        all.addAll(queries);
        all.addAll(KeyJoins.of(data));
        for (int number : List.of(3, 5, 9)) {
            Workload query = queries.get(number - 1);
            all.add(
                    query.on(
                            tpch.inParquet(),
                            PARQUET,
                            query.name() + "-parquet",
                            query.title() + ", Parquet"));
        }
        all.addAll(Cliffs.of(data));
        all.addAll(OuterJoins.of(data));

        resized(twoSided, "-tenth", data.twoSided(20_000, 1000));
        resized(tree, "-tenfold", data.weightedTree(2_000_000));
        resized(queries.get(2), "-tenth", data.tpch(0.1));

        Dataset facebook = data.graph("facebook", "facebook_combined.txt.gz");
        Dataset lighter = data.twoSided(200_000, 200);
        all.add(twoSided.on(lighter, SKEW, "line3-two-sided-200", "line-3, two-sided, degree 200"));
        all.add(wikiVote.on(facebook, SKEW, "line3-facebook", "line-3, Facebook"));
        all.add(wikiVote.on(enron, SKEW, "line3-enron", "line-3, Enron"));
    }

    /** The workloads that have one of these names or belong to a group that has. */
    public List<Workload> select(List<String> names) {
        return names.stream().flatMap(this::matching).distinct().toList();
    }

    /** The workloads of a group. */
    public List<Workload> in(Workload.Group group) {
        return select(List.of(group.label()));
    }

    /** The query for the rows that a workload of the group listings sums up. */
    public String rowsOf(Workload listing) {
        return Objects.requireNonNull(rowsOfListings.get(listing.name()));
    }

    private Stream<Workload> matching(String name) {
        List<Workload> found =
                all.stream()
                        .filter(one -> one.name().equals(name) || one.group().label().equals(name))
                        .toList();
        if (found.isEmpty()) {
            throw new IllegalArgumentException(
                    "Unknown workload '%s'. Choose from: %s"
                            .formatted(
                                    name,
                                    all.stream()
                                            .flatMap(
                                                    one ->
                                                            Stream.of(
                                                                    one.group().label(),
                                                                    one.name()))
                                            .distinct()
                                            .collect(Collectors.joining(", "))));
        }
        return found.stream();
    }

    /** Consumes each row through a remainder of all its columns, which cannot be pushed down. */
    private Workload listing(
            String name, String title, QueryClass kind, Dataset data, String sum, String from) {
        String sql = "SELECT COUNT(*), SUM(MOD(" + sum + ", 7)) FROM " + from;
        rowsOfListings.put(
                name,
                "SELECT " + sum.replace(" +", ",").replace("CHAR_LENGTH", "") + " FROM " + from);
        Workload workload = new Workload(name, title, LISTINGS, kind, data, sql, sql);
        all.add(workload);
        return workload;
    }

    private void pathCounts(int length, Dataset graph, String name, String title) {
        String reference = "SELECT src, COUNT(*) AS paths FROM edges GROUP BY src";
        for (int step = 1; step < length; step++) {
            reference =
                    "SELECT e.src, SUM(rest.paths) AS paths FROM edges e JOIN ("
                            + reference
                            + ") rest ON rest.src = e.dst GROUP BY e.src";
        }
        all.add(
                new Workload(
                        "paths" + length + "-" + name,
                        length + "-paths by start, " + title,
                        AGGREGATES,
                        ACYCLIC,
                        graph,
                        "SELECT e1.src, COUNT(*) FROM " + path(length) + " GROUP BY e1.src",
                        reference));
    }

    private void resized(Workload workload, String suffix, Dataset data) {
        all.add(workload.on(data, SCALING, workload.name() + suffix, workload.title()));
    }

    /** The tables e1, e2 and so on, joined end to start. */
    static String path(int length) {
        StringBuilder from = new StringBuilder("edges e1");
        for (int edge = 2; edge <= length; edge++) {
            from.append(" JOIN edges e%d ON e%d.src = e%d.dst".formatted(edge, edge, edge - 1));
        }
        return from.toString();
    }
}
