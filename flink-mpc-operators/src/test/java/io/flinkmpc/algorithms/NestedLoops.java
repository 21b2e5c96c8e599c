package io.flinkmpc.algorithms;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The oracle: the rows of a query by backtracking, with how often each occurs. */
final class NestedLoops {
    private final TestQuery query;
    private final Map<List<Object>, Long> rows = new HashMap<>();
    private long stepsLeft;

    private NestedLoops(TestQuery query, long steps) {
        this.query = query;
        this.stepsLeft = steps;
    }

    /** Empty if it takes more steps than given. */
    static Optional<Map<List<Object>, Long>> rows(TestQuery query, long steps) {
        NestedLoops loops = new NestedLoops(query, steps);
        loops.extend(0, new HashMap<>());
        if (loops.stepsLeft < 0) {
            return Optional.empty();
        }
        return Optional.of(query.grouped() ? asGroups(loops.rows, query) : loops.rows);
    }

    /** Each distinct row once, followed by its count. */
    static Map<List<Object>, Long> asGroups(Map<List<Object>, Long> rows, TestQuery query) {
        Map<List<Object>, Long> groups = new HashMap<>();
        rows.forEach(
                (key, count) ->
                        groups.put(Stream.concat(key.stream(), Stream.of(count)).toList(), 1L));
        if (groups.isEmpty() && query.output().isEmpty()) {
            groups.put(Collections.singletonList(null), 1L);
        }
        return groups;
    }

    private void extend(int relation, Map<String, Object> bound) {
        if (stepsLeft-- <= 0) {
            return;
        }
        if (relation == query.relations().size()) {
            rows.merge(query.output().stream().map(bound::get).toList(), 1L, Long::sum);
            return;
        }
        List<String> names = query.relations().get(relation);
        int[] keys =
                IntStream.range(0, names.size())
                        .filter(index -> bound.containsKey(names.get(index)))
                        .toArray();
        Object[] values = names.stream().map(bound::get).toArray();
        for (Object[] tuple : query.tuples().get(relation)) {
            boolean agrees = stepsLeft >= 0;
            for (int key = 0; agrees && key < keys.length; key++) {
                agrees = tuple[keys[key]].equals(values[keys[key]]);
            }
            if (agrees) {
                Map<String, Object> more = new HashMap<>(bound);
                IntStream.range(0, tuple.length)
                        .forEach(index -> more.put(names.get(index), tuple[index]));
                extend(relation + 1, more);
            }
        }
    }
}
