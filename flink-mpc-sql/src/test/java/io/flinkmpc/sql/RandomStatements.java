package io.flinkmpc.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Random queries over the tables {@code s}, {@code t} and {@code u}, which share views and use
 * tables twice. Every relation has the columns {@code k}, {@code v} and {@code d}; d is the
 * partition.
 */
final class RandomStatements {
    private final Random random;
    private final List<String> relations = new ArrayList<>(List.of("s", "t", "t", "u"));

    RandomStatements(int seed) {
        this.random = new Random(seed * 7919L);
    }

    /** A statement that defines a view, which later queries are likely to use. */
    String view(String name) {
        String query = random.nextBoolean() ? query() : overOneRelation();
        relations.addAll(List.of(name, name));
        return "CREATE TEMPORARY VIEW %s (k, v, d) AS %s".formatted(name, query);
    }

    /** From one to three queries. Some of them are equal. */
    List<String> queries() {
        List<String> queries = new ArrayList<>(List.of(query()));
        for (int more = random.nextInt(3); more > 0; more--) {
            queries.add(pick(query(), query(), overOneRelation(), queries.get(0)));
        }
        return queries;
    }

    private String overOneRelation() {
        String from = " FROM " + relation() + " a";
        return pick(
                "SELECT k, v, d" + from + " WHERE " + filter("a"),
                "SELECT k, v + 1, d - 1" + from,
                "SELECT k, MAX(v), d" + from + " GROUP BY k, d",
                "SELECT k, v, d" + from + " UNION ALL SELECT v, k, d FROM " + relation());
    }

    private String query() {
        List<String> aliases = new ArrayList<>(List.of("a"));
        StringBuilder from = new StringBuilder(" FROM " + relation() + " a");
        List<String> where = new ArrayList<>();
        for (String alias : List.of("b", "c").subList(0, 1 + random.nextInt(2))) {
            String table = relation() + " " + alias;
            String on = on(pick(aliases), alias);
            switch (random.nextInt(7)) {
                case 0 -> where.add("EXISTS (SELECT 1 FROM %s WHERE %s)".formatted(table, on));
                case 1 -> where.add("NOT EXISTS (SELECT 1 FROM %s WHERE %s)".formatted(table, on));
                default -> {
                    String kind = pick("INNER", "INNER", "INNER", "LEFT", "LEFT", "RIGHT", "FULL");
                    from.append(" %s JOIN %s ON %s".formatted(kind, table, on));
                    aliases.add(alias);
                }
            }
        }
        for (int filters = random.nextInt(3); filters > 0; filters--) {
            String first = pick(aliases);
            String second = pick(aliases);
            where.add(
                    pick(
                            filter(first),
                            filter(first),
                            "(%s AND %s OR %s AND %s)"
                                    .formatted(
                                            filter(first),
                                            filter(second),
                                            filter(first),
                                            filter(second)),
                            "(%s OR 1 = 0 AND %s)".formatted(filter(first), filter(second))));
        }
        String rows = from + (where.isEmpty() ? "" : " WHERE " + String.join(" AND ", where));
        String k = pick(aliases) + ".k";
        String v = pick(aliases) + ".v";
        String d = pick(aliases) + ".d";
        return pick(
                "SELECT %s, %s, %s".formatted(k, v, d) + rows,
                "SELECT %s, %s + 1, 0".formatted(k, k) + rows,
                "SELECT %s, MAX(%s), %s%s GROUP BY %s, %s".formatted(k, v, d, rows, k, d),
                "SELECT CAST(COUNT(*) AS INT), SUM(%s), 0".formatted(v) + rows);
    }

    private String on(String left, String right) {
        String key = "%s.%s = %s.k".formatted(left, pick("k", "k", "v"), right);
        return key
                + pick(
                        "",
                        "",
                        " AND " + filter(right),
                        " AND %s.d = %s.d".formatted(right, left),
                        " AND %s.d = %s.d - 1".formatted(right, left),
                        " AND %s.v < %s.v".formatted(left, right));
    }

    private String filter(String alias) {
        int number = 1 + random.nextInt(3);
        return alias + pick(".d = ", ".d = ", ".d > ", ".k < ", ".k = ", ".v <> ") + number;
    }

    private String relation() {
        return pick(relations);
    }

    private String pick(String... choices) {
        return pick(List.of(choices));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
