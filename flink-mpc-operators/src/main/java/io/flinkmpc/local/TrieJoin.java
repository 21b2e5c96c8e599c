package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The generic worst-case optimal join (Ngo, Ré and Rudra) in memory, for cyclic queries: takes
 * pages of one relation and emits their results.
 *
 * <p>A streamed tuple fixes its own attributes. Each further attribute takes the values that all
 * its relations offer, found by an {@link Intersection}. No pair of relations is ever joined by
 * itself.
 */
final class TrieJoin implements PageSink {
    private final int streamed;
    private final int[] streamedKey;
    private final KeyTable[] dictionaries;
    private final Trie[] tries;

    /** For each attribute in order, the tries that hold it and its level in each. */
    private final Trie[][] holders;

    private final int[][] levels;
    private final Intersection[] intersections;
    private final RowCombinations results;
    private final Workspace workspace;

    /** The streamed rows with the values now fixed: one search serves them all. */
    private int[] streamedRows = {};

    private int streamedFrom;
    private int streamedTo;
    private int steps;

    TrieJoin(
            JoinShape shape, Hypergraph keys, int streamed, List<PageStore> stores, PageSink sink) {
        this.streamed = streamed;
        this.streamedKey = shape.positions(streamed, keys.edge(streamed));
        this.workspace = stores.get(0).workspace();
        List<String> order = attributeOrder(keys, streamed);
        dictionaries = new KeyTable[order.size()];
        Arrays.setAll(dictionaries, attribute -> new KeyTable(1));
        Page[] pages = new Page[stores.size()];
        int[][] attributes = new int[stores.size()][];
        int[][][] numbers = new int[stores.size()][][];
        for (int relation = 0; relation < pages.length; relation++) {
            boolean held = relation != streamed;
            pages[relation] = held ? stores.get(relation).readAll() : new Page(0);
            List<String> own = order.stream().filter(keys.edge(relation)::contains).toList();
            attributes[relation] = held ? JoinShape.positions(order, own) : new int[0];
            numbers[relation] = new int[attributes[relation].length][];
            for (int level = 0; level < numbers[relation].length; level++) {
                Page column = pages[relation].select(shape.positions(relation, own)[level]);
                numbers[relation][level] = dictionaries[attributes[relation][level]].add(column);
            }
        }
        tries = new Trie[pages.length];
        for (int relation = 0; relation < pages.length; relation++) {
            int[] domains =
                    Arrays.stream(attributes[relation]).map(a -> dictionaries[a].size()).toArray();
            tries[relation] = new Trie(pages[relation].rows(), numbers[relation], domains);
        }
        holders = new Trie[order.size()][];
        levels = new int[order.size()][];
        intersections = new Intersection[order.size()];
        for (int index = 0; index < order.size(); index++) {
            int attribute = index;
            List<Integer> held =
                    keys.edgesWith(order.get(index)).stream().filter(r -> r != streamed).toList();
            holders[index] = held.stream().map(relation -> tries[relation]).toArray(Trie[]::new);
            levels[index] =
                    held.stream()
                            .mapToInt(r -> Arrays.binarySearch(attributes[r], attribute))
                            .toArray();
            intersections[index] =
                    new Intersection(holders[index], levels[index], dictionaries[index].size());
        }
        results = new RowCombinations(shape, pages, workspace, sink);
    }

    @Override
    public void add(Page chunk) {
        Page page = chunk;
        int[][] numbers = new int[streamedKey.length][];
        for (int index = 0; index < streamedKey.length; index++) {
            int[] known = dictionaries[index].find(page.select(streamedKey[index]));
            page = page.filter(row -> known[row] >= 0);
        }
        results.replace(streamed, page);
        int[] order = SortedGroups.identity(page.rows());
        for (int index = numbers.length - 1; index >= 0; index--) {
            numbers[index] = dictionaries[index].find(page.select(streamedKey[index]));
            order = new SortedGroups(order, numbers[index], dictionaries[index].size()).rows;
        }
        streamedRows = order;
        streamedTo = 0;
        while (streamedTo < order.length) {
            searchNextGroup(numbers);
        }
        results.flush();
    }

    private void searchNextGroup(int[][] numbers) {
        streamedFrom = streamedTo++;
        int row = streamedRows[streamedFrom];
        while (streamedTo < streamedRows.length
                && Trie.firstDifference(numbers, row, streamedRows[streamedTo]) == numbers.length) {
            streamedTo++;
        }
        countStep();
        if (fix(numbers, row)) {
            extend(streamedKey.length);
        }
    }

    /**
     * The streamed relation's attributes, then always one that most relations tie to those before.
     */
    private static List<String> attributeOrder(Hypergraph keys, int streamed) {
        List<String> order = new ArrayList<>(keys.edge(streamed));
        List<String> rest = new ArrayList<>(keys.attributes());
        rest.removeAll(order);
        Comparator<String> byTies =
                Comparator.comparingLong(
                        name ->
                                keys.edgesWith(name).stream()
                                        .filter(
                                                edge ->
                                                        !Collections.disjoint(
                                                                keys.edge(edge), order))
                                        .count());
        while (!rest.isEmpty()) {
            String next = Collections.max(rest, byTies);
            rest.remove(next);
            order.add(next);
        }
        return order;
    }

    private boolean fix(int[][] numbers, int row) {
        for (int attribute = 0; attribute < numbers.length; attribute++) {
            int value = numbers[attribute][row];
            for (int holder = 0; holder < holders[attribute].length; holder++) {
                if (!holders[attribute][holder].enterValue(levels[attribute][holder], value)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** A single streamed tuple can take hours, whether or not it has results. */
    private void countStep() {
        if ((++steps & (Page.ROWS - 1)) == 0) {
            workspace.checkCancelled();
        }
    }

    private void extend(int attribute) {
        if (attribute == intersections.length) {
            combine();
            return;
        }
        Intersection common = intersections[attribute];
        for (int match = 0, count = common.find(); match < count; match++) {
            countStep();
            common.enter(match);
            extend(attribute + 1);
        }
    }

    /** Emits every combination of the rows that agree with the values chosen. */
    private void combine() {
        for (int relation = 0; relation < tries.length; relation++) {
            Trie trie = tries[relation];
            int last = trie.values.length;
            if (relation == streamed) {
                results.choose(relation, streamedRows, streamedFrom, streamedTo);
            } else {
                results.choose(relation, trie.rows, trie.from[last], trie.to[last]);
            }
        }
        results.emit();
    }
}
