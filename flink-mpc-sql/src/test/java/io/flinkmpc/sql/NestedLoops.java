package io.flinkmpc.sql;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * SQL's operators as its standard defines them, by nested loops. Each piece has its text, and
 * computes its value from those of the columns in sight. A value is a number or null.
 */
final class NestedLoops {
    private NestedLoops() {}

    /** A piece of SQL, and its meaning. */
    record Term<T>(String sql, Function<Map<String, Long>, T> meaning) {
        T in(Map<String, Long> columns) {
            return meaning.apply(columns);
        }
    }

    static Map<String, Long> with(Map<String, Long> outer, List<String> names, List<Long> values) {
        Map<String, Long> all = new HashMap<>(outer);
        for (int index = 0; index < names.size(); index++) {
            all.put(names.get(index), values == null ? null : values.get(index));
        }
        return all;
    }

    static Boolean compare(String operator, Long left, Long right) {
        if (operator.equals("IS NOT DISTINCT FROM")) {
            return Objects.equals(left, right);
        } else if (left == null || right == null) {
            return null;
        }
        int sign = left.compareTo(right);
        return operator.contains(sign < 0 ? "<" : sign > 0 ? ">" : "=");
    }

    static Boolean not(Boolean truth) {
        return truth == null ? null : !truth;
    }

    static Boolean any(Stream<Boolean> truths) {
        List<Boolean> all = truths.collect(Collectors.toCollection(ArrayList::new));
        return all.contains(true) ? Boolean.TRUE : all.contains(null) ? null : Boolean.FALSE;
    }

    static Boolean all(Stream<Boolean> truths) {
        return not(any(truths.map(NestedLoops::not)));
    }

    static Boolean isIn(List<Long> values, List<List<Long>> rows) {
        return any(
                rows.stream()
                        .map(
                                row ->
                                        all(
                                                IntStream.range(0, values.size())
                                                        .mapToObj(
                                                                i ->
                                                                        compare(
                                                                                "=",
                                                                                values.get(i),
                                                                                row.get(i))))));
    }

    static Long aggregate(String function, Stream<Long> all) {
        List<Long> values = all.filter(Objects::nonNull).toList();
        if (function.equals("COUNT")) {
            return (long) values.size();
        }
        return values.stream()
                .reduce(
                        function.equals("SUM")
                                ? Long::sum
                                : function.equals("MIN") ? Math::min : Math::max)
                .orElse(null);
    }

    /** The rows of a join, as the columns in sight. The right side may read the left one. */
    static List<Map<String, Long>> join(
            String kind,
            Map<String, Long> outer,
            List<String> leftNames,
            List<Map<String, Long>> left,
            List<String> rightNames,
            Term<List<List<Long>>> right,
            Term<Boolean> on) {
        List<Map<String, Long>> rows = new ArrayList<>();
        Set<Integer> matched = new HashSet<>();
        for (Map<String, Long> row : left) {
            int before = rows.size();
            List<List<Long>> candidates = right.in(row);
            for (int index = 0; index < candidates.size(); index++) {
                Map<String, Long> pair = with(row, rightNames, candidates.get(index));
                if (Boolean.TRUE.equals(on.in(pair))) {
                    rows.add(pair);
                    matched.add(index);
                }
            }
            if (rows.size() == before && Set.of("LEFT", "FULL").contains(kind)) {
                rows.add(with(row, rightNames, null));
            }
        }
        if (Set.of("RIGHT", "FULL").contains(kind)) {
            List<List<Long>> candidates = right.in(outer);
            IntStream.range(0, candidates.size())
                    .filter(index -> !matched.contains(index))
                    .forEach(
                            index ->
                                    rows.add(
                                            with(
                                                    with(outer, leftNames, null),
                                                    rightNames,
                                                    candidates.get(index))));
        }
        return rows;
    }

    static List<List<Long>> combine(
            String operator, List<List<Long>> left, List<List<Long>> right) {
        Stream<List<Long>> rows =
                operator.startsWith("UNION")
                        ? Stream.concat(left.stream(), right.stream())
                        : left.stream()
                                .filter(row -> right.contains(row) == operator.equals("INTERSECT"));
        return (operator.endsWith("ALL") ? rows : rows.distinct()).toList();
    }

    /** An order by all columns, in which NULL is the smallest value. */
    static Comparator<List<Long>> order(int width, boolean descending) {
        Comparator<List<Long>> order = (first, second) -> 0;
        for (int column = 0; column < width; column++) {
            int at = column;
            order = order.thenComparing(row -> row.get(at), Comparator.nullsFirst(Long::compare));
        }
        return descending ? order.reversed() : order;
    }
}
