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
 * its relations offer, found by walking the shortest list and galloping in the others. No pair of
 * relations is ever joined by itself.
 */
final class TrieJoin implements PageSink {
    private final int streamed;
    private final int[] streamedKey;
    private final KeyTable[] dictionaries;
    private final Trie[] tries;

    /** For each attribute in order, the tries that hold it and its level in each. */
    private final Trie[][] holders;

    private final int[][] levels;
    private final int[][] cursors;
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
        cursors = new int[order.size()][];
        for (int index = 0; index < order.size(); index++) {
            int attribute = index;
            List<Integer> held =
                    keys.edgesWith(order.get(index)).stream().filter(r -> r != streamed).toList();
            holders[index] = held.stream().map(relation -> tries[relation]).toArray(Trie[]::new);
            levels[index] =
                    held.stream()
                            .mapToInt(r -> Arrays.binarySearch(attributes[r], attribute))
                            .toArray();
            cursors[index] = new int[held.size()];
        }
        results = new RowCombinations(shape, pages, sink);
    }

    @Override
    public void add(Page chunk) {
        Page page = chunk;
        for (int index = 0; index < streamedKey.length; index++) {
            int[] known = dictionaries[index].find(page.select(streamedKey[index]));
            page = page.filter(row -> known[row] >= 0);
        }
        results.replace(streamed, page);
        KeyTable distinct = new KeyTable(streamedKey.length);
        int[] groups = distinct.add(page.select(streamedKey));
        SortedGroups sorted =
                new SortedGroups(SortedGroups.identity(page.rows()), groups, distinct.size());
        int[][] numbers = new int[streamedKey.length][];
        Arrays.setAll(numbers, index -> dictionaries[index].find(distinct.keys().select(index)));
        streamedRows = sorted.rows;
        for (int group = 0; group < distinct.size(); group++) {
            if (fix(numbers, group)) {
                workspace.checkCancelled();
                streamedFrom = sorted.starts[group];
                streamedTo = sorted.starts[group + 1];
                extend(streamedKey.length);
            }
        }
        results.flush();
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
                if (value < 0
                        || !holders[attribute][holder].enterValue(
                                levels[attribute][holder], value)) {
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
        countStep();
        if (attribute == holders.length) {
            combine(0);
            return;
        }
        Trie[] own = holders[attribute];
        int[] level = levels[attribute];
        int[] cursor = cursors[attribute];
        int lead = 0;
        for (int holder = 0; holder < own.length; holder++) {
            cursor[holder] = own[holder].from[level[holder]];
            if (own[holder].to[level[holder]] - cursor[holder]
                    < own[lead].to[level[lead]] - cursor[lead]) {
                lead = holder;
            }
        }
        int[] values = own[lead].values[level[lead]];
        for (int node = cursor[lead], end = own[lead].to[level[lead]]; node < end; node++) {
            cursor[lead] = node;
            boolean everywhere = true;
            for (int holder = 0; everywhere && holder < own.length; holder++) {
                if (holder != lead) {
                    Trie trie = own[holder];
                    cursor[holder] = trie.seek(level[holder], cursor[holder], values[node]);
                    if (cursor[holder] == trie.to[level[holder]]) {
                        return;
                    }
                    everywhere = trie.values[level[holder]][cursor[holder]] == values[node];
                }
            }
            if (everywhere) {
                for (int holder = 0; holder < own.length; holder++) {
                    own[holder].enter(level[holder], cursor[holder]);
                }
                extend(attribute + 1);
            }
        }
    }

    /** Emits every combination of the rows that agree with the values chosen. */
    private void combine(int relation) {
        if (relation == tries.length) {
            countStep();
            results.emit();
        } else if (relation == streamed) {
            for (int position = streamedFrom; position < streamedTo; position++) {
                results.choose(relation, streamedRows[position]);
                combine(relation + 1);
            }
        } else {
            Trie trie = tries[relation];
            int last = trie.values.length;
            for (int position = trie.from[last]; position < trie.to[last]; position++) {
                results.choose(relation, trie.rows[position]);
                combine(relation + 1);
            }
        }
    }
}
