package io.flinkmpc.sql;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Seeded trees of inner, outer, semi and anti joins over the tables of {@link Database#random},
 * which mean the same in DuckDB.
 */
final class RandomJoinTrees {
    private static final String[] KEYS = {
        "L.k = R.k",
        "L.k = R.k",
        "L.k = R.j",
        "R.k = L.j",
        "L.id = R.j",
        "L.s = R.s",
        "L.d = R.d",
        "L.m = R.k",
        "L.f = R.f",
        "L.k + 1 = R.j",
        "COALESCE(L.k, 0) = R.k"
    };
    private static final String[] OTHER_LINKS = {
        "L.k IS NOT DISTINCT FROM R.j",
        "L.s IS NOT DISTINCT FROM R.s",
        "(L.d = R.d OR (L.d IS NULL AND R.d IS NULL))",
        "(L.k = R.j OR L.x = R.x)",
        "(L.id = R.k OR L.s = R.s OR L.m = R.m)",
        "((L.k = R.k AND L.x > 0) OR (L.j = R.j AND L.d = R.d))",
        "L.x BETWEEN R.k AND R.j",
        "ABS(L.x - R.x) <= 1",
        "L.id < R.k"
    };
    private static final String[] PREDICATES = {
        "L.x < R.x",
        "L.m >= R.j",
        "L.s <> R.s",
        "L.d <= R.d",
        "L.f > R.x",
        "NOT (L.j < R.k)",
        "L.j - R.j < 2",
        "L.m + R.m BETWEEN 1 AND 6",
        "ABS(L.f - R.f) < 2",
        "L.x * R.x > -3",
        "(L.x > 0 OR R.k = 1)",
        "COALESCE(L.x, R.x, 1) > 0",
        "L.x > -4",
        "R.x < 5",
        "R.k IS NULL",
        "(R.m IS NULL OR R.m > 1)"
    };

    private final Random random;
    private int tables;

    /** A FROM clause and the aliases that can be read above it. */
    private record From(String sql, List<String> aliases) {}

    private RandomJoinTrees(long seed) {
        this.random = new Random(new Random(seed).nextLong());
    }

    static String query(long seed) {
        return new RandomJoinTrees(seed).query();
    }

    private String query() {
        From from = tree(1 + random.nextInt(4));
        String body = " FROM " + from.sql + where(from, tables == 1 ? 1 : random.nextInt(5) / 2);
        String values =
                some(
                        from,
                        "#.k",
                        "#.j",
                        "#.s",
                        "#.m",
                        "#.d",
                        "#.id",
                        "COALESCE(#.k, 9)",
                        "#.x IS NULL",
                        "#.x + #.k");
        String aggregates =
                some(
                        from,
                        "COUNT(*)",
                        "COUNT(#.id)",
                        "COUNT(#.k)",
                        "COUNT(DISTINCT #.x)",
                        "SUM(#.x)",
                        "SUM(2 * #.j)",
                        "SUM(#.x * #.m)",
                        "SUM(#.x + #.j)",
                        "SUM(COALESCE(#.x, 7))",
                        "SUM(CASE WHEN #.k > 0 THEN 1 ELSE 0 END)",
                        "COUNT(*) FILTER (WHERE #.k IS NULL)",
                        "MIN(#.s)",
                        "MAX(#.k)",
                        "AVG(#.f)");
        return switch (random.nextInt(6)) {
            case 0, 1 -> "SELECT " + values + body;
            case 2 -> "SELECT DISTINCT " + values + body;
            case 3 -> "SELECT " + aggregates + body;
            default -> "SELECT %1$s, %2$s%3$s GROUP BY %1$s".formatted(values, aggregates, body);
        };
    }

    private From tree(int size) {
        if (size == 1) {
            String alias = "t" + tables++;
            return new From(table() + " " + alias, List.of(alias));
        }
        int leftSize = 1 + random.nextInt(size - 1);
        From left = tree(leftSize);
        From right = subquery(size - leftSize);
        return new From(
                "%s %s JOIN %s ON %s"
                        .formatted(
                                left.sql,
                                pick("INNER", "LEFT", "LEFT", "RIGHT", "FULL"),
                                right.sql,
                                on(left, right)),
                Stream.concat(left.aliases.stream(), right.aliases.stream()).toList());
    }

    /** A tree as one table, with columns from any of its own and perhaps a filter. */
    private From subquery(int size) {
        From inner = tree(size);
        if (size == 1 && random.nextInt(5) > 0) {
            return inner;
        }
        String columns =
                fill(
                        "#.id, #.k, #.j, #.s, "
                                + pick("#.x", "#.x", "#.x + #.k", "COALESCE(#.x, 3)")
                                + " AS x, #.m, #.f, #.d",
                        inner);
        String alias = "t" + tables++;
        return new From(
                "(SELECT %s FROM %s%s) %s"
                        .formatted(columns, inner.sql, where(inner, random.nextInt(2)), alias),
                List.of(alias));
    }

    private String table() {
        return random.nextInt(16) == 0
                ? "e"
                : pick("a", "b", "c", "(SELECT * FROM a WHERE id < 9)");
    }

    private String on(From left, From right) {
        String link = between(random.nextInt(3) == 0 ? pick(OTHER_LINKS) : pick(KEYS), left, right);
        return random.nextBoolean()
                ? link
                : link + " AND " + between(pick(PREDICATES), left, right);
    }

    private String where(From from, int count) {
        return count == 0
                ? ""
                : Stream.generate(() -> predicate(from))
                        .limit(count)
                        .collect(Collectors.joining(" AND ", " WHERE ", ""));
    }

    /** Flink takes {@code x <= x} for true, and cannot correlate with two tables at once. */
    private String predicate(From from) {
        List<String> aliases = from.aliases;
        From first = new From("", aliases.subList(0, 1));
        From inner = new From("", List.of("z"));
        String rows = " FROM " + table() + " z";
        String in =
                fill("#.x", from)
                        + pick(" NOT", " NOT", "")
                        + " IN (SELECT z.j"
                        + rows
                        + pick("", " WHERE z.j > 3", " WHERE z.x > 5")
                        + ")";
        return switch (random.nextInt(aliases.size() > 1 ? 9 : 5)) {
            case 0, 1 ->
                    pick("", "NOT ")
                            + "EXISTS (SELECT 1"
                            + rows
                            + " WHERE "
                            + on(new From("", List.of(pick(aliases.toArray(String[]::new)))), inner)
                            + ")";
            case 2 -> in;
            case 3 -> "(" + in + fill(" OR #.k = 1)", from);
            case 4 ->
                    fill("#.x < (SELECT MAX(z.k)", from)
                            + rows
                            + pick("", fill(" WHERE z.j = #.j", first))
                            + ")";
            case 5, 6 -> fill(pick("#.id IS NULL", "#.k IS NULL", "#.j IS NOT NULL"), from);
            default ->
                    between(
                            pick(PREDICATES),
                            first,
                            new From("", aliases.subList(1, aliases.size())));
        };
    }

    private String between(String template, From left, From right) {
        return template.replace("L.", fill("#.", left)).replace("R.", fill("#.", right));
    }

    private String some(From from, String... templates) {
        return Stream.generate(() -> fill(pick(templates), from))
                .limit(1 + random.nextInt(3))
                .distinct()
                .collect(Collectors.joining(", "));
    }

    private String fill(String template, From from) {
        return Pattern.compile("#")
                .matcher(template)
                .replaceAll(unused -> from.aliases.get(random.nextInt(from.aliases.size())));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
