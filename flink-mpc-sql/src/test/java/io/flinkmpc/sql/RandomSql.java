package io.flinkmpc.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Seeded queries over the tables of {@link Database#random}, which mean the same in DuckDB. */
final class RandomSql {
    private final Random random;
    private final List<String> aliases = new ArrayList<>();
    private final List<String> predicates = new ArrayList<>();

    private RandomSql(long seed) {
        // Close seeds give close first numbers.
        this.random = new Random(new Random(seed).nextLong());
    }

    static String query(long seed) {
        return new RandomSql(seed).query();
    }

    private String query() {
        String from = from();
        for (int count = random.nextInt(3); count > 0; count--) {
            predicates.add(predicate());
        }
        String body =
                from + (predicates.isEmpty() ? "" : " WHERE " + String.join(" AND ", predicates));
        List<String> values = some(3, this::value);
        return switch (random.nextInt(6)) {
            case 0 -> "SELECT " + String.join(", ", values) + body;
            case 1 -> "SELECT DISTINCT " + String.join(", ", values) + body;
            case 2 -> "SELECT " + String.join(", ", some(3, this::aggregate)) + body;
            default ->
                    "SELECT %1$s, %2$s%3$s GROUP BY %1$s%4$s"
                            .formatted(
                                    String.join(
                                            ", ", values.subList(0, Math.min(2, values.size()))),
                                    String.join(", ", some(3, this::aggregate)),
                                    body,
                                    pick("", "", " HAVING COUNT(*) > 1"));
        };
    }

    private String from() {
        StringBuilder from = new StringBuilder(" FROM " + table() + " t0");
        aliases.add("t0");
        boolean commas = random.nextInt(3) == 0;
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            String alias = "t" + aliases.size();
            String condition = key(alias(), alias);
            if (aliases.size() > 1 && random.nextInt(4) == 0) {
                condition += " AND " + key(alias(), alias);
            }
            if (commas) {
                from.append(", ").append(table()).append(' ').append(alias);
                predicates.add(condition);
            } else {
                String kind = random.nextInt(6) == 0 ? pick(" LEFT", " RIGHT", " FULL") : "";
                from.append("%s JOIN %s %s ON %s".formatted(kind, table(), alias, condition));
            }
            aliases.add(alias);
        }
        return from.toString();
    }

    private String table() {
        String name = random.nextInt(30) == 0 ? "e" : pick("a", "b", "c");
        return switch (random.nextInt(12)) {
            case 0 -> "(SELECT * FROM " + name + " WHERE id < 15)";
            case 1 -> "(SELECT * FROM " + name + " UNION ALL SELECT * FROM c WHERE x > 4)";
            case 2 ->
                    "(SELECT p.id, p.k, q.j, q.s, p.x + q.x AS x, q.m, p.f, q.d FROM "
                            + name
                            + " p JOIN b q ON p.id = q.id)";
            default -> name;
        };
    }

    private String key(String left, String right) {
        return pick(
                        "L.k = R.k",
                        "L.k = R.j",
                        "R.k = L.j",
                        "L.id = R.j",
                        "L.s = R.s",
                        "L.d = R.d",
                        "L.m = R.k",
                        "L.m = R.m",
                        "L.f = R.f",
                        "L.j = R.f",
                        "L.k + 1 = R.j",
                        "lower(L.s) = R.s")
                .replace("L.", left + ".")
                .replace("R.", right + ".");
    }

    /** Flink takes {@code x <= x} for true, and cannot correlate with two tables at once. */
    private String predicate() {
        return fill(
                "#.x > -4",
                "#.k IN (0, 1, 3)",
                "#.s LIKE 'x%'",
                "#.m IS NOT NULL",
                "#.j < 5",
                "#.x <> #.k",
                "t0.d <= t1.d",
                "(#.x > 0 OR #.k = 1)",
                "#.k IN (SELECT j FROM c WHERE x > 0)",
                "#.j NOT IN (SELECT k FROM b WHERE k > 2)",
                "EXISTS (SELECT 1 FROM b z WHERE z.x = t1.x)",
                "NOT EXISTS (SELECT 1 FROM a z WHERE z.id = t1.j AND z.x > 3)",
                "#.x < (SELECT MAX(k) FROM c)");
    }

    private String value() {
        return fill(
                "#.k",
                "#.j",
                "#.s",
                "#.x",
                "#.m",
                "#.f",
                "#.d",
                "#.x + 1",
                "#.x + #.k",
                "upper(#.s)",
                "EXTRACT(YEAR FROM #.d)",
                "COALESCE(#.k, 9)");
    }

    private String aggregate() {
        return fill(
                "COUNT(*)",
                "COUNT(#.s)",
                "COUNT(#.x * #.m)",
                "COUNT(DISTINCT #.x)",
                "SUM(#.x)",
                "SUM(#.j)",
                "SUM(#.f)",
                "SUM(#.m * (1 - #.m))",
                "SUM(#.x * #.j * #.m)",
                "SUM(#.x * #.f)",
                "SUM(#.x + #.j)",
                "SUM(DISTINCT #.k)",
                "SUM(#.x) FILTER (WHERE #.k > 0)",
                "SUM(CASE WHEN #.k = 0 THEN #.x ELSE 0 END)",
                "MIN(#.s)",
                "MAX(#.d)",
                "MIN(#.m)",
                "MAX(#.f)",
                "MIN(#.x * #.x)",
                "MAX(#.m * #.x)",
                "AVG(#.m)",
                "AVG(#.f * #.x)");
    }

    private String fill(String... templates) {
        return Pattern.compile("#").matcher(pick(templates)).replaceAll(unused -> alias());
    }

    private List<String> some(int most, Supplier<String> item) {
        return Stream.generate(item).limit(1 + random.nextInt(most)).distinct().toList();
    }

    private String alias() {
        return aliases.get(random.nextInt(aliases.size()));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
