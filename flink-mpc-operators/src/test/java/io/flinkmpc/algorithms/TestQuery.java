package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.planner.logical.JoinProblem;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * A query with data, for the engine alone. Attributes are single letters. A value of a join
 * attribute is a number; other values are numbers, strings or null.
 */
record TestQuery(
        List<List<String>> relations,
        List<List<Object[]>> tuples,
        List<String> output,
        boolean grouped) {
    /** Counts in plain longs; the data of these tests cannot overflow them. */
    enum Count implements Annotation {
        INSTANCE;

        @Override
        public void plus(Column into, int row, Column from, int fromRow) {
            into.setWord(row, into.word(row) + from.word(fromRow));
        }

        @Override
        public void times(Column into, int row, Column from, int fromRow) {
            into.setWord(row, into.word(row) * from.word(fromRow));
        }
    }

    /** Relations from text such as {@code "ab bc cd"}; {@code -} has no attributes. */
    static List<List<String>> shape(String text) {
        return Arrays.stream(text.split(" "))
                .map(edge -> edge.equals("-") ? List.<String>of() : List.of(edge.split("")))
                .toList();
    }

    /** The listing of all attributes. */
    static TestQuery listing(List<List<String>> relations, List<List<Object[]>> tuples) {
        return new TestQuery(
                relations,
                tuples,
                relations.stream().flatMap(List::stream).distinct().toList(),
                false);
    }

    /**
     * Random data with skew, duplicates, NULLs, dangling tuples, and now and then an empty
     * relation.
     */
    static TestQuery random(List<List<String>> relations, Random random, int mostTuples) {
        Hypergraph graph = Hypergraph.of(relations);
        Map<String, Integer> domains = new HashMap<>();
        graph.attributes()
                .forEach(
                        name ->
                                domains.put(
                                        name,
                                        1
                                                + random.nextInt(
                                                        random.nextBoolean()
                                                                ? 4
                                                                : mostTuples / 2)));
        List<List<Object[]>> tuples = new ArrayList<>();
        for (List<String> relation : relations) {
            double skew = 1 + random.nextInt(3);
            List<Object[]> own = new ArrayList<>();
            for (int count = random.nextInt(40) == 0 ? 0 : 1 + random.nextInt(mostTuples);
                    count > 0;
                    count--) {
                own.add(
                        relation.stream()
                                .map(
                                        name -> {
                                            long value =
                                                    (long)
                                                            (domains.get(name)
                                                                    * Math.pow(
                                                                            random.nextDouble(),
                                                                            skew));
                                            boolean isKey = graph.edgesWith(name).size() > 1;
                                            return !isKey && value == 1
                                                    ? null
                                                    : (name.charAt(0) + value) % 3 == 0
                                                            ? "the text " + value
                                                            : (Object) (value * 1000);
                                        })
                                .toArray());
            }
            tuples.add(own);
        }
        List<String> output = new ArrayList<>(graph.attributes());
        boolean grouped = random.nextInt(3) == 0;
        if (grouped || random.nextBoolean()) {
            output.removeIf(name -> random.nextBoolean());
        }
        Collections.shuffle(output, random);
        return new TestQuery(relations, tuples, output, grouped);
    }

    JoinProblem problem(int workers, String algorithm) {
        return new JoinProblem(
                relations,
                output,
                grouped,
                grouped ? List.of(Count.INSTANCE) : List.of(),
                workers,
                algorithm);
    }

    List<Page> pages() {
        List<Page> pages = new ArrayList<>();
        for (int relation = 0; relation < relations.size(); relation++) {
            Page page = new Page(relations.get(relation).size());
            for (Object[] tuple : tuples.get(relation)) {
                for (int index = 0; index < tuple.length; index++) {
                    if (tuple[index] instanceof String text) {
                        page.column(index)
                                .addBytes(text.getBytes(StandardCharsets.UTF_8), 0, text.length());
                    } else if (tuple[index] == null) {
                        page.column(index).addNull();
                    } else {
                        page.column(index).addWord((Long) tuple[index]);
                    }
                }
                page.endRows(1);
            }
            pages.add(grouped ? page.with(Column.repeat(1, page.rows())) : page);
        }
        return pages;
    }

    /** A sink that counts each distinct row. */
    static PageSink countingInto(Map<List<Object>, Long> rows) {
        return page -> {
            for (int row = 0; row < page.rows(); row++) {
                List<Object> values = new ArrayList<>();
                for (int index = 0; index < page.width(); index++) {
                    Column column = page.column(index);
                    values.add(
                            column.isNull(row)
                                    ? null
                                    : column.isWord(row)
                                            ? (Object) column.word(row)
                                            : new String(
                                                    column.heap(),
                                                    column.offset(row),
                                                    column.length(row),
                                                    StandardCharsets.UTF_8));
                }
                rows.merge(values, 1L, Long::sum);
            }
        };
    }
}
