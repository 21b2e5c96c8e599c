package io.flinkmpc.sql;

import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Seeded queries whose aggregates read several tables, and yet need no listing of the join. */
final class RandomAggregates {
    /** A table whose DOUBLEs g have NaN and both infinities. */
    static final String ODD_COLUMNS = "k INT, g DOUBLE";

    private static final List<String> ALIASES = List.of("p", "q", "r");

    private final Random random;

    private RandomAggregates(long seed) {
        this.random = new Random(seed);
    }

    static List<String> oddRows(long seed) {
        Random random = new Random(seed);
        List<String> values =
                List.of("NaN", "Infinity", "-Infinity", "\\N", "0.5", "-2.0", "3.0", "0.0", "3.0");
        return IntStream.range(0, 16)
                .mapToObj(
                        row -> random.nextInt(8) + "," + values.get(random.nextInt(values.size())))
                .toList();
    }

    /** Over the tables of {@link Database#random}. */
    static String query(long seed) {
        return new RandomAggregates(seed).query();
    }

    /** Over a table {@code odd} with {@link #oddRows}. */
    static String queryOfOddValues(long seed) {
        RandomAggregates make = new RandomAggregates(seed);
        StringJoiner columns = new StringJoiner(", ", "SELECT p.k, ", "");
        for (String function : List.of("SUM", "MIN", "MAX", "AVG", "MIN", "MAX")) {
            columns.add(
                    "%s(%sp.g %s q.g%s)"
                            .formatted(
                                    function,
                                    make.pick("", "2 * ", "-"),
                                    make.pick("+", "-"),
                                    make.pick("", " + r.g", " - r.g + 1")));
        }
        return columns
                + " FROM odd p %s odd q ON p.k = q.k %s odd r ON r.k = q.k + 1 GROUP BY p.k"
                        .formatted(make.join(), make.join());
    }

    private String query() {
        String keys =
                pick("", "", "p.k", "q.s", "p.j, r.k", "COALESCE(r.k, 0)", "ROLLUP (p.k, q.s)");
        String shown = keys.replaceFirst("ROLLUP \\((.*)\\)", "$1");
        StringJoiner columns =
                new StringJoiner(",\n  ", "SELECT " + (keys.isEmpty() ? "" : shown + ", "), "");
        boolean distinct = random.nextInt(3) == 0;
        for (int column = 0; column < 6; column++) {
            columns.add(
                    aggregate(distinct && column < 3)
                            + (random.nextInt(4) == 0
                                    ? " FILTER (WHERE "
                                            + (distinct ? test(alias()) : condition())
                                            + ")"
                                    : ""));
        }
        return "%s\nFROM %s p %s %s q ON p.k = q.k %s %s r ON %s.j = r.j%s"
                .formatted(
                        columns,
                        pick("a", "b"),
                        join(),
                        pick("a", "b", "c"),
                        join(),
                        pick("a", "b", "b", "c", "c", "e"),
                        pick("p", "q"),
                        keys.isEmpty() ? "" : " GROUP BY " + keys);
    }

    private String join() {
        return pick("JOIN", "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN");
    }

    private String aggregate(boolean distinct) {
        if (distinct) {
            return pick("COUNT(DISTINCT %s.s)", "COUNT(DISTINCT %s.x)", "SUM(DISTINCT %s.m)")
                    .formatted(alias());
        }
        return switch (random.nextInt(8)) {
            case 0, 1 -> "SUM(" + number(2, pick("x", "m", "f")) + ")";
            case 2 -> "SUM((%s) * %s)".formatted(number(1, "x"), value(pick("x", "m")));
            case 3 -> "AVG(" + value("f") + " - " + number(1, "f") + ")";
            case 4 -> "COUNT(" + number(1, pick("x", "f")) + ")";
            case 5 -> pick("MIN(", "MAX(") + number(2, pick("x", "m")) + ")";
            case 6 ->
                    "%s(%s - %s + %s)"
                            .formatted(
                                    pick("MIN", "MAX"),
                                    value("f"),
                                    value("f"),
                                    value(pick("f", "x")));
            default ->
                    "%s(CASE WHEN %s THEN %s.s ELSE %s END)"
                            .formatted(
                                    pick("MIN", "MAX", "COUNT"),
                                    condition(),
                                    alias(),
                                    pick("'xx'", alias() + ".s", "NULL"));
        };
    }

    private String number(int depth, String column) {
        if (depth == 0) {
            return value(column);
        }
        return switch (random.nextInt(7)) {
            case 0, 1 -> number(depth - 1, column) + " + " + value(pick(column, "x"));
            case 2 -> "%s - (%s)".formatted(value(column), number(depth - 1, column));
            case 3 -> "%s * (%s) + 1".formatted(pick("2", "-3", "0.5"), number(depth - 1, column));
            case 4 ->
                    "CASE WHEN %s THEN %s ELSE %s END"
                            .formatted(
                                    condition(),
                                    number(depth - 1, column),
                                    pick("0", "NULL", value(column)));
            case 5 ->
                    "COALESCE(%s.%s - %s.x, %s)"
                            .formatted(alias(), column, alias(), pick("7", value(column)));
            default -> value(column);
        };
    }

    private String value(String column) {
        String alias = alias();
        return random.nextInt(5) > 0
                ? alias + "." + column
                : pick(
                                "COALESCE(%1$s.%2$s, 1)",
                                "ABS(%1$s.%2$s)", "CASE WHEN %3$s THEN %1$s.%2$s ELSE 2 END")
                        .formatted(alias, column, test(alias));
    }

    private String condition() {
        return random.nextInt(3) > 0
                ? test(alias())
                : pick("%s AND %s", "%s OR %s", "NOT (%s AND %s)")
                        .formatted(test(alias()), test(alias()));
    }

    private String test(String alias) {
        return alias
                + pick(".x > 0", ".s LIKE 'x%'", ".m IS NULL", ".k IN (0, 2)", ".f IS NOT NULL");
    }

    private String alias() {
        return ALIASES.get(random.nextInt(ALIASES.size()));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
