package io.flinkmpc.sql;

import io.flinkmpc.sql.NestedLoops.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded queries with subqueries three deep, each with its meaning by {@link NestedLoops}. */
final class RandomSubqueries {
    private static final int DEEPEST = 3;
    private static final List<String> COMPARISONS = List.of("=", "<>", "<", "<=", ">", ">=");
    private static final List<String> AGGREGATES = List.of("COUNT", "COUNT", "SUM", "MIN", "MAX");
    private static final Term<Boolean> TRUE = new Term<>("TRUE", row -> true);

    private final Random random;
    private final List<List<List<Long>>> tables;
    private final boolean repeatsTables;
    private int aliases;
    private int subqueries = 5;

    /**
     * The columns in sight.
     *
     * @param shown those of its own that a query's subqueries may read. They are of one table, as
     *     Calcite asserts.
     */
    private record Sight(int depth, List<String> own, List<String> shown, List<String> outer) {
        /** Calcite allows no outer column above an aggregate, but in a subquery. */
        List<String> readable() {
            boolean grouped = own.stream().anyMatch(name -> name.contains("("));
            return grouped ? own : concat(own, outer);
        }

        Sight inner() {
            return new Sight(depth + 1, List.of(), List.of(), concat(outer, shown));
        }

        Sight with(List<String> columns, List<String> visible) {
            return new Sight(depth, columns, visible, outer);
        }
    }

    private record From(Sight sight, Term<List<Map<String, Long>>> rows) {}

    /**
     * Takes the rows of the tables t0, t1, ..., whose columns are id, k, x and one more. Without
     * {@code repeatsTables}, each depth has its own.
     */
    RandomSubqueries(long seed, List<List<List<Long>>> tables, boolean repeatsTables) {
        this.random = new Random(new Random(seed).nextLong());
        this.tables = tables;
        this.repeatsTables = repeatsTables;
    }

    Term<List<List<Long>>> query() {
        while (true) {
            subqueries = 5;
            Term<List<List<Long>>> query =
                    select(new Sight(0, List.of(), List.of(), List.of()), 2, false);
            if (subqueries < 4) {
                return query;
            }
        }
    }

    private Term<List<List<Long>>> subquery(Sight parent, int width) {
        subqueries--;
        Sight sight = parent.inner();
        Term<List<List<Long>>> first = select(sight, width, chance(20));
        if (chance(15)) {
            String operator = pick(List.of("UNION", "UNION ALL", "UNION", "INTERSECT", "EXCEPT"));
            Term<List<List<Long>>> second = select(sight, width, chance(20));
            return new Term<>(
                    first.sql() + " " + operator + " " + second.sql(),
                    row -> NestedLoops.combine(operator, first.in(row), second.in(row)));
        }
        return chance(20) ? limited(first, width, 1 + random.nextInt(2)) : first;
    }

    private Term<List<List<Long>>> limited(Term<List<List<Long>>> query, int width, int count) {
        boolean descending = chance(50);
        int offset = chance(20) ? 1 : 0;
        String keys =
                list(
                        IntStream.rangeClosed(1, width)
                                .mapToObj(at -> at + (descending ? " DESC" : "")));
        return new Term<>(
                query.sql()
                        + " ORDER BY "
                        + keys
                        + " LIMIT "
                        + count
                        + (offset > 0 ? " OFFSET 1" : ""),
                row ->
                        query.in(row).stream()
                                .sorted(NestedLoops.order(width, descending))
                                .skip(offset)
                                .limit(count)
                                .toList());
    }

    private Term<List<List<Long>>> select(Sight outer, int width, boolean total) {
        From from = from(outer);
        Term<Boolean> where = where(from.sight);
        Term<List<Map<String, Long>>> kept = filtered(from.rows, " WHERE ", where);
        From rows =
                total || chance(15) ? grouped(from.sight, kept, total) : new From(from.sight, kept);
        List<Term<Long>> values =
                Stream.generate(() -> value(rows.sight, 35)).limit(width).toList();
        String columns =
                list(IntStream.range(0, width).mapToObj(at -> values.get(at).sql() + " AS c" + at));
        if (total
                && AGGREGATES.stream()
                        .noneMatch(
                                name ->
                                        rows.sight.own.stream()
                                                .anyMatch(
                                                        e ->
                                                                e.startsWith(name)
                                                                        && columns.contains(e)))) {
            return select(outer, width, true);
        }
        return new Term<>(
                "SELECT " + columns + " FROM " + rows.rows.sql(),
                row -> rows.rows.in(row).stream().map(each -> valuesIn(values, each)).toList());
    }

    private static Term<List<Map<String, Long>>> filtered(
            Term<List<Map<String, Long>>> rows, String clause, Term<Boolean> test) {
        return new Term<>(
                rows.sql() + (test.equals(TRUE) ? "" : clause + test.sql()),
                row -> rows.in(row).stream().filter(e -> Boolean.TRUE.equals(test.in(e))).toList());
    }

    /** The aggregate is then a column, whose name is its text. */
    private From grouped(Sight sight, Term<List<Map<String, Long>>> rows, boolean total) {
        List<String> keys = total ? List.of() : List.of(pick(sight.shown));
        String function = pick(AGGREGATES);
        Term<Long> own = column(sight.own);
        Term<Long> argument =
                chance(20) && !sight.outer.isEmpty() ? plus(own, column(sight.outer)) : own;
        List<String> names = concat(keys, List.of(function + "(" + argument.sql() + ")"));
        Term<List<Map<String, Long>>> groups =
                new Term<>(
                        rows.sql() + (total ? "" : " GROUP BY " + keys.get(0)),
                        outer -> {
                            Map<Long, List<Long>> byKey = new HashMap<>();
                            if (total) {
                                byKey.put(null, new ArrayList<>());
                            }
                            for (Map<String, Long> row : rows.in(outer)) {
                                byKey.computeIfAbsent(
                                                total ? null : row.get(keys.get(0)),
                                                key -> new ArrayList<>())
                                        .add(argument.in(row));
                            }
                            List<Map<String, Long>> all = new ArrayList<>();
                            byKey.forEach(
                                    (key, values) -> {
                                        Long value =
                                                NestedLoops.aggregate(function, values.stream());
                                        List<Long> row =
                                                total
                                                        ? Arrays.asList(value)
                                                        : Arrays.asList(key, value);
                                        all.add(NestedLoops.with(outer, names, row));
                                    });
                            return all;
                        });
        Sight after = sight.with(names, keys);
        return new From(
                after, filtered(groups, " HAVING ", chance(45) ? condition(after, 60) : TRUE));
    }

    private From from(Sight outer) {
        String alias = "q" + aliases++;
        List<String> names = columnsOf(alias, "id", "k", "x");
        Term<List<List<Long>>> table = table(outer);
        Sight sight = outer.with(names, names);
        Term<List<Map<String, Long>>> first =
                new Term<>(
                        table.sql() + " " + alias,
                        row ->
                                table.in(row).stream()
                                        .map(e -> NestedLoops.with(row, names, e))
                                        .toList());
        return chance(outer.depth == 0 ? 45 : 20) ? joined(sight, first) : new From(sight, first);
    }

    private From joined(Sight left, Term<List<Map<String, Long>>> first) {
        boolean lateral = mayNest(left, 45);
        String kind =
                pick(
                        lateral
                                ? List.of("INNER", "LEFT")
                                : List.of("INNER", "LEFT", "RIGHT", "FULL"));
        String alias = "q" + aliases++;
        List<String> names =
                lateral ? columnsOf(alias, "c0", "c1") : columnsOf(alias, "id", "k", "x");
        Term<List<List<Long>>> right = lateral ? subquery(left, 2) : table(left);
        Sight both = left.with(concat(left.own, names), chance(50) ? left.own : names);
        Term<Boolean> key = comparison("=", column(left.own), column(names));
        Term<Boolean> on =
                lateral && chance(60) ? TRUE : chance(70) ? and(key, condition(both, 70)) : key;
        String text = lateral ? "LATERAL (" + right.sql() + ")" : right.sql();
        return new From(
                both,
                new Term<>(
                        "%s %s JOIN %s %s ON %s"
                                .formatted(first.sql(), kind, text, alias, on.sql()),
                        row ->
                                NestedLoops.join(
                                        kind, row, left.own, first.in(row), names, right, on)));
    }

    private Term<List<List<Long>>> table(Sight sight) {
        int table = repeatsTables ? random.nextInt(2) : sight.depth;
        return new Term<>("t" + table, row -> tables.get(table));
    }

    private Term<Boolean> where(Sight sight) {
        Term<Boolean> test = chance(sight.depth == 0 ? 50 : 65) ? condition(sight, 75) : TRUE;
        if (sight.outer.isEmpty() || chance(15)) {
            return test;
        }
        String operator =
                chance(65) ? "=" : chance(25) ? "IS NOT DISTINCT FROM" : pick(COMPARISONS);
        Term<Boolean> link = comparison(operator, column(sight.own), column(sight.outer));
        return test.equals(TRUE) ? link : and(link, test);
    }

    private Term<Boolean> condition(Sight sight, int nesting) {
        if (chance(20)) {
            Term<Boolean> first = condition(sight, nesting / 2);
            Term<Boolean> second = condition(sight, nesting);
            return new Term<>(
                    "(" + first.sql() + " OR " + second.sql() + ")",
                    row -> NestedLoops.any(Stream.of(first.in(row), second.in(row))));
        }
        if (!mayNest(sight, nesting)) {
            Term<Long> own = column(sight.own);
            return chance(15)
                    ? new Term<>("(" + own.sql() + " IS NULL)", row -> own.in(row) == null)
                    : comparison(pick(COMPARISONS), own, other(sight, own));
        }
        Term<Boolean> test = nested(sight);
        return chance(40)
                ? new Term<>("(NOT " + test.sql() + ")", row -> NestedLoops.not(test.in(row)))
                : test;
    }

    private Term<Boolean> nested(Sight sight) {
        int kind = random.nextInt(10);
        if (kind < 2) {
            return comparison(pick(COMPARISONS), column(sight.own), scalar(sight));
        }
        int width = kind == 2 || kind == 3 ? 2 : 1;
        Term<List<List<Long>>> rows = subquery(sight, width);
        List<Term<Long>> values = Stream.generate(() -> value(sight, 5)).limit(width).toList();
        String left = "((" + list(values.stream().map(Term::sql)) + ") ";
        if (kind < 6) {
            return new Term<>(
                    left + "IN (" + rows.sql() + "))",
                    row -> NestedLoops.isIn(valuesIn(values, row), rows.in(row)));
        } else if (kind < 9) {
            return new Term<>("EXISTS (" + rows.sql() + ")", row -> !rows.in(row).isEmpty());
        }
        String operator = pick(COMPARISONS);
        boolean all = chance(50);
        return new Term<>(
                left + operator + (all ? " ALL (" : " SOME (") + rows.sql() + "))",
                row -> {
                    Stream<Boolean> each =
                            rows.in(row).stream()
                                    .map(
                                            e ->
                                                    NestedLoops.compare(
                                                            operator,
                                                            values.get(0).in(row),
                                                            e.get(0)));
                    return all ? NestedLoops.all(each) : NestedLoops.any(each);
                });
    }

    private Term<Long> value(Sight sight, int nesting) {
        if (!mayNest(sight, nesting)) {
            Term<Long> own = column(sight.own);
            return chance(75) ? own : chance(60) ? plus(own, other(sight, own)) : other(sight, own);
        } else if (chance(55)) {
            return scalar(sight);
        }
        Term<Boolean> test = nested(sight);
        return new Term<>(
                "CAST(CAST(" + test.sql() + " AS INT) AS BIGINT)",
                row ->
                        Optional.ofNullable(test.in(row))
                                .map(truth -> truth ? 1L : 0L)
                                .orElse(null));
    }

    private Term<Long> scalar(Sight sight) {
        subqueries--;
        Term<List<List<Long>>> rows =
                chance(60)
                        ? select(sight.inner(), 1, true)
                        : limited(select(sight.inner(), 1, false), 1, 1);
        return new Term<>(
                "(" + rows.sql() + ")",
                row -> rows.in(row).isEmpty() ? null : rows.in(row).get(0).get(0));
    }

    /** Never the same column: Flink takes {@code x = x} as true even for NULL. */
    private Term<Long> other(Sight sight, Term<Long> than) {
        Term<Long> column = column(sight.readable());
        long constant = random.nextInt(4);
        return chance(60) && !column.sql().equals(than.sql())
                ? column
                : new Term<>("CAST(" + constant + " AS BIGINT)", row -> constant);
    }

    private Term<Long> column(List<String> names) {
        String name = pick(names);
        return new Term<>(name, row -> row.get(name));
    }

    private static Term<Long> plus(Term<Long> first, Term<Long> second) {
        return new Term<>(
                "(" + first.sql() + " + " + second.sql() + ")",
                row ->
                        first.in(row) == null || second.in(row) == null
                                ? null
                                : first.in(row) + second.in(row));
    }

    private static Term<Boolean> comparison(String operator, Term<Long> left, Term<Long> right) {
        return new Term<>(
                "(" + left.sql() + " " + operator + " " + right.sql() + ")",
                row -> NestedLoops.compare(operator, left.in(row), right.in(row)));
    }

    private static Term<Boolean> and(Term<Boolean> first, Term<Boolean> second) {
        return new Term<>(
                first.sql() + " AND " + second.sql(),
                row -> Boolean.TRUE.equals(first.in(row)) && Boolean.TRUE.equals(second.in(row)));
    }

    private static List<Long> valuesIn(List<Term<Long>> values, Map<String, Long> row) {
        return values.stream().map(value -> value.in(row)).toList();
    }

    private boolean mayNest(Sight sight, int percent) {
        return sight.depth < DEEPEST && subqueries > 0 && chance(percent);
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static List<String> columnsOf(String alias, String... names) {
        return Stream.of(names).map(name -> alias + "." + name).toList();
    }

    private static List<String> concat(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private static String list(Stream<String> items) {
        return items.collect(Collectors.joining(", "));
    }
}
