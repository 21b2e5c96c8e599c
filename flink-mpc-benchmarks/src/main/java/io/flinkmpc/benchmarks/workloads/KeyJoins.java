package io.flinkmpc.benchmarks.workloads;

import static io.flinkmpc.benchmarks.workloads.Datasets.hashed;
import static io.flinkmpc.benchmarks.workloads.Datasets.numbered;
import static io.flinkmpc.benchmarks.workloads.Workload.Group.EASY;
import static io.flinkmpc.core.hypergraph.QueryClass.ACYCLIC;

import java.util.List;
import java.util.stream.IntStream;

/** Joins on unique keys, which no join order makes large. */
final class KeyJoins {
    private static final String STAR =
            """
            SELECT p.category, s.region, d.quarter_number, COUNT(*), SUM(f.amount * (100 - r.rebate))
            FROM sales f JOIN products p ON p.id = f.product JOIN stores s ON s.id = f.store
                         JOIN dates d ON d.id = f.sold_on JOIN promotions r ON r.id = f.promotion
            GROUP BY p.category, s.region, d.quarter_number
            """;

    private static final String CHAIN =
            """
            SELECT COUNT(*), SUM(MOD(t1.x + t2.x + t3.x + t4.x + t5.x + t5.y, 7))
            FROM t1 JOIN t2 ON t2.x = t1.y JOIN t3 ON t3.x = t2.y
                    JOIN t4 ON t4.x = t3.y JOIN t5 ON t5.x = t4.y
            """;

    private KeyJoins() {}

    static List<Workload> of(Datasets data) {
        return List.of(
                new Workload(
                        "star", "star, four dimensions", EASY, ACYCLIC, sales(data), STAR, STAR),
                new Workload(
                        "chain5",
                        "chain of five, one to one",
                        EASY,
                        ACYCLIC,
                        chain(data),
                        CHAIN,
                        CHAIN));
    }

    /** A fact table, each of whose rows has one match in each of four dimensions. */
    static Dataset sales(Datasets data) {
        long rows = data.rows(4_000_000);
        long products = data.rows(10_000);
        return data.dataset(
                "sales-" + rows,
                numbered(
                        "sales",
                        "product BIGINT, store BIGINT, sold_on BIGINT, promotion BIGINT, amount BIGINT",
                        rows,
                        String.join(
                                ", ",
                                hashed(products, "product"),
                                hashed(500, "store"),
                                hashed(1456, "date"),
                                hashed(200, "promotion"),
                                hashed(10_000, "amount"))),
                numbered(
                        "products",
                        "id BIGINT, category STRING",
                        products,
                        "i, 'category-' || i % 25"),
                numbered("stores", "id BIGINT, region STRING", 500, "i, 'region-' || i % 8"),
                numbered("dates", "id BIGINT, quarter_number BIGINT", 1456, "i, i // 91"),
                numbered("promotions", "id BIGINT, rebate BIGINT", 200, "i, i % 30"));
    }

    /** Five tables, each of whose columns holds the same numbers in an order of its own. */
    private static Dataset chain(Datasets data) {
        long rows = data.rows(2_000_000);
        return data.dataset(
                "chain-" + rows,
                IntStream.rangeClosed(1, 5)
                        .mapToObj(
                                table ->
                                        numbered(
                                                "t" + table,
                                                "x BIGINT, y BIGINT",
                                                rows,
                                                permuted(2 * table, rows)
                                                        + ", "
                                                        + permuted(2 * table + 1, rows)))
                        .toArray(Dataset.Table[]::new));
    }

    /** The factor ends in 1, so it is coprime to a number of rows that only 2 and 5 divide. */
    private static String permuted(int seed, long rows) {
        return "(i * %d + %d) %% %d".formatted(618_030L * seed + 1, seed, rows);
    }
}
