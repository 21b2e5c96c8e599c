package io.flinkmpc.benchmarks.workloads;

import static io.flinkmpc.benchmarks.workloads.Datasets.hashed;
import static io.flinkmpc.benchmarks.workloads.Datasets.numbered;

import io.flinkmpc.core.hypergraph.QueryClass;
import java.util.ArrayList;
import java.util.List;

/** Outer, anti and range joins. All but the first have a hot key or no plain equality. */
final class OuterJoins {
    private static final String EASY_LEFT =
            """
            SELECT p.category, COUNT(*), SUM(f.amount)
            FROM sales f LEFT JOIN products p ON p.id = f.product AND p.category <> 'category-0'
            GROUP BY p.category
            """;

    /** The reference queries join these summaries, which have one row for each visitor. */
    private static final String BY_VISITOR =
            """
            WITH c AS (SELECT visitor, login, COUNT(*) AS n FROM clicks GROUP BY ALL),
                 o AS (SELECT visitor, login, COUNT(*) AS n, SUM(ts) AS total, MAX(ts) AS latest
                       FROM offers GROUP BY ALL)
            """;

    private final List<Workload> all = new ArrayList<>();

    private OuterJoins() {}

    static List<Workload> of(Datasets data) {
        OuterJoins joins = new OuterJoins();
        joins.add(
                "left-easy",
                "left join on a unique key",
                KeyJoins.sales(data),
                EASY_LEFT,
                EASY_LEFT);
        joins.addHotKeys(visits(data));
        joins.addTwoKeys(members(data));
        joins.add(
                "range-lookup",
                "addresses in ranges",
                networks(data),
                """
                SELECT n.country, COUNT(*)
                FROM requests r JOIN networks n ON r.address BETWEEN n.lowest AND n.highest
                GROUP BY n.country
                """,
                """
                SELECT n.country, COUNT(*) FROM requests r ASOF JOIN networks n ON r.address >= n.lowest
                WHERE r.address <= n.highest GROUP BY n.country
                """);
        return List.copyOf(joins.all);
    }

    private void addHotKeys(Dataset visits) {
        String left = " FROM clicks c LEFT JOIN offers o ON o.visitor = c.visitor";
        add(
                "left-hot",
                "left join, hot key",
                visits,
                "SELECT COUNT(*), SUM(o.ts)" + left,
                BY_VISITOR
                        + "SELECT SUM(c.n * COALESCE(o.n, 1)), SUM(c.n * o.total)"
                        + " FROM c LEFT JOIN o USING (visitor)");
        add(
                "left-unmatched",
                "left join and IS NULL, hot key",
                visits,
                "SELECT COUNT(*), SUM(c.ts)" + left + " WHERE o.visitor IS NULL",
                "SELECT COUNT(*), SUM(ts) FROM clicks ANTI JOIN offers USING (visitor)");
        add(
                "full-hot",
                "full join, hot key",
                visits,
                "SELECT COUNT(*), COUNT(c.ts), COUNT(o.ts)"
                        + " FROM clicks c FULL JOIN offers o ON o.visitor = c.visitor",
                BY_VISITOR
                        + "SELECT SUM(COALESCE(c.n, 1) * COALESCE(o.n, 1)),"
                        + " SUM(c.n * COALESCE(o.n, 1)), SUM(COALESCE(c.n, 1) * o.n)"
                        + " FROM c FULL JOIN o USING (visitor)");
        add(
                "null-safe-hot",
                "IS NOT DISTINCT FROM, hot NULL",
                visits,
                "SELECT COUNT(*) FROM clicks c JOIN offers o ON o.login IS NOT DISTINCT FROM c.login",
                BY_VISITOR + "SELECT SUM(c.n * o.n) FROM c JOIN o USING (visitor)");
        add(
                "not-exists-later",
                "NOT EXISTS with >, hot key",
                visits,
                """
                SELECT COUNT(*), SUM(c.ts) FROM clicks c
                WHERE NOT EXISTS (SELECT * FROM offers o
                                  WHERE o.visitor = c.visitor AND o.ts > c.ts + 900000)
                """,
                BY_VISITOR
                        + "SELECT COUNT(*), SUM(ts) FROM clicks LEFT JOIN o USING (visitor)"
                        + " WHERE latest IS NULL OR latest <= ts + 900000");
    }

    private void addTwoKeys(Dataset members) {
        add(
                "not-in",
                "NOT IN",
                members,
                "SELECT COUNT(*), SUM(id) FROM members WHERE card NOT IN (SELECT card FROM guests)",
                "SELECT COUNT(*), SUM(id) FROM members ANTI JOIN guests USING (card)");
        add(
                "either-key",
                "OR of two equalities",
                members,
                "SELECT COUNT(*), SUM(m.id) FROM members m JOIN guests g"
                        + " ON g.card = m.card OR g.device = m.device",
                """
                SELECT COUNT(*), SUM(one)
                FROM (SELECT m.id AS one, g.id FROM members m JOIN guests g USING (card)
                      UNION SELECT m.id, g.id FROM members m JOIN guests g USING (device))
                """);
    }

    /** Half of each table's rows are those of visitor 0, whose login is NULL. */
    private static Dataset visits(Datasets data) {
        long rows = data.rows(400_000);
        List<Dataset.Table> tables = new ArrayList<>();
        for (String name : List.of("clicks", "offers")) {
            String visitor = "IF(i // 2 % 2 = 0, 0, 1 + " + hashed(rows / 2, name) + ")";
            tables.add(
                    numbered(
                            name,
                            "visitor BIGINT, login BIGINT, ts BIGINT",
                            rows,
                            "%s, NULLIF(%s, 0), %s"
                                    .formatted(visitor, visitor, hashed(1_000_000, name + "ts"))));
        }
        return data.dataset("visits-" + rows, tables.toArray(Dataset.Table[]::new));
    }

    /** Two tables with two keys each, of which a value has about one row and none is NULL. */
    private static Dataset members(Datasets data) {
        long rows = data.rows(500_000);
        List<Dataset.Table> tables = new ArrayList<>();
        for (String name : List.of("members", "guests")) {
            String keys = hashed(rows, name + "card") + ", " + hashed(rows, name + "device");
            tables.add(numbered(name, "id BIGINT, card BIGINT, device BIGINT", rows, "i, " + keys));
        }
        return data.dataset("members-" + rows, tables.toArray(Dataset.Table[]::new));
    }

    /** Disjoint ranges of up to 256 addresses, and four times as many addresses. */
    private static Dataset networks(Datasets data) {
        long rows = data.rows(200_000);
        return data.dataset(
                "networks-" + rows,
                numbered(
                        "requests",
                        "id BIGINT, address BIGINT",
                        4 * rows,
                        "i, " + hashed(256 * rows, "address")),
                numbered(
                        "networks",
                        "lowest BIGINT, highest BIGINT, country BIGINT",
                        rows,
                        "256 * i, 256 * i + "
                                + hashed(256, "size")
                                + ", "
                                + hashed(50, "country")));
    }

    private void add(String name, String title, Dataset data, String sql, String reference) {
        all.add(
                new Workload(
                        name,
                        title,
                        Workload.Group.OUTER,
                        QueryClass.CYCLIC,
                        data,
                        sql,
                        reference));
    }
}
