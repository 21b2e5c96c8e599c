package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.values.Collations;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A random acyclic join with an order. Each relation has its keys, and then an INT, a DOUBLE and a
 * text. The order is computed a second time, by Java's own arithmetic, over nested loops.
 */
final class RankedCase {
    private static final Amount.Precision INT =
            new Amount.Precision(BigDecimal.valueOf(Integer.MAX_VALUE), 0);
    private static final Amount.Precision DOUBLE =
            new Amount.Precision(new BigDecimal(Double.MAX_VALUE / 2), 53);
    private static final List<List<Object>> INTS =
            List.of(
                    List.of(0L, 1L),
                    List.of(-7L, -1L, 0L, 2L, 3L, 5L, 300L, -70_000L),
                    List.of(2_000_000_000L, 1_000_000_000L, -2_000_000_000L, 1L));
    private static final List<List<Object>> DOUBLES =
            List.of(
                    List.of(0.0, -0.0, 0.5, -2.0, 8.0),
                    List.of(0.1, 0.2, 0.3, 0.4, 0.7, -0.1),
                    List.of(1e16, -1e16, 1.0, 0.5, 3.0),
                    List.of(Double.NaN, 1 / 0.0, -1 / 0.0, 0.1, 0.2, 0.3, 1.0),
                    List.of(1e308, -1e308, 1.0, 4.9e-324));
    private static final List<Object> TEXTS =
            List.of("", "a", "a\0", "abcdefgh", "abcdefgh\0", "abcdefghi", "b", "\u00e9");

    final List<List<String>> relations = new ArrayList<>();
    final List<String> output;
    final List<SortKey> keys = new ArrayList<>();
    private final List<List<Object[]>> tuples = new ArrayList<>();
    private final List<Function<List<Object>, Object>> values = new ArrayList<>();
    private final Random random;

    private record Term(Amount amount, Function<List<Object>, Number> value) {}

    RankedCase(long seed) {
        random = new Random(seed * 7919);
        int size = 2 + random.nextInt(3);
        for (int relation = 0; relation < size; relation++) {
            relations.add(new ArrayList<>());
            if (relation > 0 && random.nextInt(8) > 0) {
                List<String> parent = relations.get(random.nextInt(relation));
                if (parent.isEmpty() || random.nextInt(3) > 0) {
                    parent.add("k" + relation);
                }
                int shared = Math.min(parent.size(), 1 + random.nextInt(4) / 3);
                relations
                        .get(relation)
                        .addAll(parent.subList(parent.size() - shared, parent.size()));
            }
        }
        for (int relation = 0; relation < size; relation++) {
            tuples.add(tuples(relations.get(relation).size(), size == 2 ? 40 : 36 / size));
            relations.get(relation).addAll(List.of("i" + relation, "d" + relation, "s" + relation));
        }
        output = relations.stream().flatMap(List::stream).distinct().toList();
        for (int key = random.nextInt(4); key > 0; key--) {
            addKey();
        }
    }

    private List<Object[]> tuples(int keyColumns, int most) {
        List<Object> ints = INTS.get(random.nextInt(9) / 4);
        List<Object> doubles = DOUBLES.get(random.nextInt(13) / 3);
        boolean nulls = random.nextInt(3) == 0;
        List<Object[]> rows = new ArrayList<>();
        for (int row = random.nextInt(30) == 0 ? 0 : most; row > 0; row--) {
            List<Object> tuple = new ArrayList<>();
            for (int key = 0; key < keyColumns; key++) {
                tuple.add((long) random.nextInt(1 + random.nextInt(4)));
            }
            for (List<Object> domain : List.of(ints, doubles, TEXTS)) {
                tuple.add(nulls && random.nextInt(6) == 0 ? null : pick(domain));
            }
            rows.add(tuple.toArray());
        }
        return rows;
    }

    private void addKey() {
        int kind = random.nextInt(7);
        SortKey.Criterion criterion;
        if (kind < 2) {
            int column = random.nextInt(output.size());
            Collations collation =
                    switch (output.get(column).charAt(0)) {
                        case 'd' -> Collations.FLOATING;
                        case 's' -> Collations.BYTE_STRING;
                        default -> Collations.WHOLE_NUMBER;
                    };
            criterion = new SortKey.Plain(column, collation);
            values.add(row -> row.get(column));
        } else {
            Term sum = sum(kind < 4 ? "i" : "d", 2 + random.nextInt(3));
            criterion = kind == 6 ? new SortKey.Opaque(sum.amount.columns()) : sum.amount;
            values.add(sum.value::apply);
        }
        keys.add(new SortKey(criterion, random.nextBoolean(), random.nextBoolean()));
    }

    private Term sum(String type, int terms) {
        boolean whole = type.equals("i");
        Amount.Precision precision = whole ? INT : DOUBLE;
        Term term;
        if (terms == 1) {
            int column = output.indexOf(type + random.nextInt(relations.size()));
            term =
                    new Term(
                            new Amount.Quantity(column, !whole, 0),
                            row -> (Number) row.get(column));
        } else {
            int split = 1 + random.nextInt(terms - 1);
            Term left = sum(type, split);
            Term right = sum(type, terms - split);
            term =
                    new Term(
                            new Amount.Plus(left.amount, right.amount, precision),
                            row ->
                                    apply(
                                            whole,
                                            false,
                                            left.value.apply(row),
                                            right.value.apply(row)));
        }
        if (random.nextInt(3) > 0) {
            return term;
        }
        BigDecimal factor = new BigDecimal(pick(List.of("-1", "3", whole ? "-2" : "0.1")));
        return new Term(
                new Amount.Scaled(term.amount, factor, precision),
                row -> apply(whole, true, term.value.apply(row), factor));
    }

    private static Number apply(boolean whole, boolean times, Number left, Number right) {
        if (left == null || right == null) {
            return null;
        }
        if (whole) {
            return (long)
                    (times
                            ? left.intValue() * right.intValue()
                            : left.intValue() + right.intValue());
        }
        return times
                ? left.doubleValue() * right.doubleValue()
                : left.doubleValue() + right.doubleValue();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Every result, by nested loops. */
    List<List<Object>> results() {
        List<Map<String, Object>> partial = List.of(Map.of());
        for (int relation = 0; relation < relations.size(); relation++) {
            List<String> names = relations.get(relation);
            List<Map<String, Object>> longer = new ArrayList<>();
            for (Map<String, Object> bound : partial) {
                for (Object[] tuple : tuples.get(relation)) {
                    Map<String, Object> both = new HashMap<>(bound);
                    boolean agrees = true;
                    for (int at = 0; at < tuple.length; at++) {
                        Object earlier = both.put(names.get(at), tuple[at]);
                        agrees &= earlier == null || earlier.equals(tuple[at]);
                    }
                    if (agrees) {
                        longer.add(both);
                    }
                }
            }
            partial = longer;
        }
        return partial.stream().map(row -> output.stream().map(row::get).toList()).toList();
    }

    boolean differ(List<Object> row, List<String> pair) {
        return !Objects.equals(
                row.get(output.indexOf(pair.get(0))), row.get(output.indexOf(pair.get(1))));
    }

    /** The values of the keys in the first rows. */
    List<List<Object>> first(List<List<Object>> rows, long count) {
        return rows.stream()
                .map(row -> values.stream().map(value -> plainZero(value.apply(row))).toList())
                .sorted(this::compare)
                .limit(count)
                .toList();
    }

    private static Object plainZero(Object value) {
        return value instanceof Double number ? (Object) (number + 0.0) : value;
    }

    private int compare(List<Object> left, List<Object> right) {
        int order = 0;
        for (int at = 0; order == 0 && at < keys.size(); at++) {
            Comparator<Object> up = RankedCase::compareValues;
            Comparator<Object> directed = keys.get(at).descending() ? up.reversed() : up;
            order =
                    (keys.get(at).nullsFirst()
                                    ? Comparator.nullsFirst(directed)
                                    : Comparator.nullsLast(directed))
                            .compare(left.get(at), right.get(at));
        }
        return order;
    }

    private static int compareValues(Object left, Object right) {
        return left instanceof Number number
                ? Double.compare(number.doubleValue(), ((Number) right).doubleValue())
                : ((String) left).compareTo((String) right);
    }

    List<Page> pages() {
        List<Page> pages = new ArrayList<>();
        for (List<Object[]> rows : tuples) {
            Page page = new Page(relations.get(pages.size()).size());
            for (Object[] row : rows) {
                for (int at = 0; at < row.length; at++) {
                    add(page.column(at), row[at]);
                }
                page.endRows(1);
            }
            pages.add(page);
        }
        return pages;
    }

    private static void add(Column column, Object value) {
        if (value instanceof Long whole) {
            column.addWord(whole);
        } else if (value instanceof Double real) {
            column.addReal(real);
        } else if (value instanceof String text) {
            byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
            column.addBytes(bytes, 0, bytes.length);
        } else {
            column.addNull();
        }
    }

    List<Object> decode(Page page, int row) {
        return IntStream.range(0, output.size())
                .mapToObj(at -> decode(output.get(at).charAt(0), page.column(at), row))
                .toList();
    }

    private static Object decode(char type, Column column, int row) {
        if (column.isNull(row)) {
            return null;
        }
        return switch (type) {
            case 'd' -> column.real(row);
            case 's' ->
                    new String(
                            column.heap(),
                            column.offset(row),
                            column.length(row),
                            StandardCharsets.UTF_8);
            default -> column.word(row);
        };
    }
}
