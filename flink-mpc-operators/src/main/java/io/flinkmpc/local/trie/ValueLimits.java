package io.flinkmpc.local.trie;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.RowSorting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The conditions that a {@link TrieJoin} can decide once it binds one more attribute. That
 * attribute's values are numbered in the order of a comparison, so each comparison in this order
 * narrows the lists before they are intersected. The other conditions filter the matches.
 */
final class ValueLimits {
    private final List<String> bound;
    private final int own;
    private final List<Condition> filters = new ArrayList<>();

    /** With this attribute on the left, and all with the same keys for it. */
    private final List<OrderCondition> ranges = new ArrayList<>();

    /** For each range, the attribute on its right. */
    private final int[] others;

    /** The attributes of the filters. */
    private final List<Label> read;

    private List<Column> values = List.of();
    private List<Column> otherKeys = List.of();
    private final Column sortedKeys = new Column();
    private int firstComparable;
    private int domain;

    /** Takes the attributes in order, up to its own. */
    ValueLimits(List<String> bound, List<Condition> conditions) {
        this.bound = bound;
        this.own = bound.size() - 1;
        List<String> name = List.of(bound.get(own));
        for (Condition condition : conditions) {
            if (!condition.isWithin(bound) || condition.isWithin(bound.subList(0, own))) {
                continue;
            }
            if (condition instanceof OrderCondition comparison
                    && isRange(comparison.seenFrom(name))) {
                ranges.add(comparison.seenFrom(name));
            } else {
                filters.add(condition);
            }
        }
        others = ranges.stream().mapToInt(one -> bound.indexOf(one.right().attribute())).toArray();
        read = Label.attributes(Condition.attributesOf(filters));
    }

    /** A table that numbers the values of some columns as the ranges need, once they are added. */
    KeyTable dictionaryFor(List<Page> columns) {
        KeyTable dictionary = new KeyTable(1);
        if (ranges.isEmpty()) {
            return dictionary;
        }
        KeyTable unsorted = new KeyTable(1);
        columns.forEach(unsorted::add);
        SortKeys order = ranges.get(0).left().keys();
        Column keys = order.of(unsorted.keys().column(0));
        int[] sorted = RowSorting.sorted(keys.size(), (x, y) -> order.compare(keys, x, keys, y));
        dictionary.add(unsorted.keys().view(sorted, sorted.length));
        sortedKeys.addRows(keys, sorted, 0, sorted.length);
        while (firstComparable < sorted.length && sortedKeys.isNull(firstComparable)) {
            firstComparable++;
        }
        return dictionary;
    }

    /** Takes the dictionaries of all attributes, whenever one has changed. */
    void lookAt(KeyTable[] dictionaries) {
        values = Arrays.stream(dictionaries).map(one -> one.keys().column(0)).toList();
        domain = dictionaries[own].size();
        otherKeys =
                IntStream.range(0, others.length)
                        .mapToObj(at -> ranges.get(at).right().keys().of(values.get(others[at])))
                        .toList();
    }

    /** Finds the matches that pass, given the numbers of the earlier attributes' values. */
    int find(Intersection common, int[] chosen) {
        int least = firstComparable;
        int limit = domain;
        for (int at = 0; at < others.length; at++) {
            Operator operator = ranges.get(at).operator();
            Column keys = otherKeys.get(at);
            int row = chosen[others[at]];
            limit = keys.isNull(row) ? least : limit;
            if (!operator.holds(-1)) {
                least = firstAbove(least, limit, keys, row, operator.holds(0) ? -1 : 0);
            }
            if (!operator.holds(1)) {
                limit = firstAbove(least, limit, keys, row, operator.holds(0) ? 0 : -1);
            }
        }
        int count = common.find(least, limit);
        return filters.isEmpty() || count == 0 ? count : filter(common, count, chosen);
    }

    private boolean isRange(OrderCondition comparison) {
        Operator operator = comparison.operator();
        return !(operator.holds(-1) && operator.holds(1))
                && (ranges.isEmpty() || ranges.get(0).left().equals(comparison.left()));
    }

    /** The first number of a range whose value compares with a key by a greater sign. */
    private int firstAbove(int from, int to, Column keys, int row, int sign) {
        SortKeys order = ranges.get(0).left().keys();
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            boolean above = Integer.signum(order.compare(sortedKeys, middle, keys, row)) > sign;
            low = above ? low : middle + 1;
            high = above ? middle : high;
        }
        return low;
    }

    private int filter(Intersection common, int count, int[] chosen) {
        Page operands = new Page(count, new Column[0]);
        int[] rows = new int[count];
        for (Label column : read) {
            int attribute = bound.indexOf(column.name());
            Arrays.setAll(
                    rows, match -> attribute == own ? common.value(match) : chosen[attribute]);
            operands = operands.with(new Page(count, values.get(attribute)).view(rows, count));
        }
        return common.keep(Condition.passes(operands, read, filters));
    }
}
