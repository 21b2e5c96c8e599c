package io.flinkmpc.local.trie;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The generic worst-case optimal join (Ngo, Ré and Rudra) in memory, for cyclic queries: takes
 * pages of one relation and emits their results.
 *
 * <p>A streamed tuple fixes its own attributes. Each further attribute takes the values that all
 * its relations offer, found by an {@link Intersection}, and that its {@link ValueLimits} allow. No
 * pair of relations is ever joined by itself.
 */
@Internal
public final class TrieJoin implements PageSink {
    /** The most bytes of the streamed relation among which equal keys are found. */
    private static final long LARGEST_CHUNK = 4 << 20;

    private final int streamed;
    private final int[] streamedKey;
    private final KeyTable[] dictionaries;
    private final Trie[] tries;

    /** For each attribute in order, the tries that hold it and its level in each. */
    private final Trie[][] holders;

    private final int[][] levels;
    private final Intersection[] intersections;
    private final ValueLimits[] limits;

    /** For each attribute, the number of its present value. */
    private final int[] chosen;

    private final RowCombinations results;
    private final Workspace workspace;

    /** The streamed rows with the values now fixed: one search serves them all. */
    private int[] streamedRows = {};

    private int streamedFrom;
    private int streamedTo;
    private long steps;

    private TrieJoin(JoinShape shape, SearchOrder search, List<PageStore> stores, PageSink sink) {
        List<String> order = search.withConditions(shape);
        this.streamed = search.streamed();
        this.streamedKey = shape.keyPositions(streamed, ownOf(shape, streamed, order));
        this.workspace = stores.get(0).workspace();
        this.chosen = new int[order.size()];

        Page[] pages = new Page[stores.size()];
        Arrays.setAll(pages, own -> own == streamed ? new Page(0) : stores.get(own).readAll());
        List<List<String>> held =
                IntStream.range(0, pages.length)
                        .mapToObj(
                                own ->
                                        own == streamed
                                                ? List.<String>of()
                                                : ownOf(shape, own, order))
                        .toList();
        Hypergraph graph = Hypergraph.of(held);

        dictionaries = new KeyTable[order.size()];
        limits = new ValueLimits[order.size()];
        int[][][] numbers = new int[pages.length][order.size()][];
        for (int index = 0; index < order.size(); index++) {
            List<String> name = order.subList(index, index + 1);
            List<Integer> relations = graph.edgesWith(name.get(0));
            List<Page> columns =
                    relations.stream()
                            .map(own -> pages[own].select(shape.keyPositions(own, name)))
                            .toList();
            limits[index] = new ValueLimits(order.subList(0, index + 1), shape.conditions());
            dictionaries[index] = limits[index].dictionaryFor(columns);
            for (int at = 0; at < columns.size(); at++) {
                numbers[relations.get(at)][index] = dictionaries[index].add(columns.get(at));
            }
        }

        tries = new Trie[pages.length];
        for (int relation = 0; relation < pages.length; relation++) {
            int[] own = JoinShape.positions(order, held.get(relation));
            int[][] byAttribute = numbers[relation];
            tries[relation] =
                    new Trie(
                            pages[relation].rows(),
                            Arrays.stream(own)
                                    .mapToObj(at -> byAttribute[at])
                                    .toArray(int[][]::new),
                            Arrays.stream(own).map(at -> dictionaries[at].size()).toArray());
        }

        holders = new Trie[order.size()][];
        levels = new int[order.size()][];
        intersections = new Intersection[order.size()];
        for (int index = 0; index < order.size(); index++) {
            String name = order.get(index);
            List<Integer> relations = graph.edgesWith(name);
            holders[index] = relations.stream().map(own -> tries[own]).toArray(Trie[]::new);
            levels[index] =
                    relations.stream().mapToInt(own -> held.get(own).indexOf(name)).toArray();
            if (index >= streamedKey.length) {
                intersections[index] =
                        new Intersection(holders[index], levels[index], dictionaries[index].size());
            }
        }
        results = new RowCombinations(shape, pages, workspace, sink);
    }

    /** Joins stores of which all but the largest fit the heap, and applies all conditions. */
    public static void run(JoinShape shape, List<PageStore> stores, PageSink sink) {
        SearchOrder order = SearchOrder.of(shape, stores);
        PageStore store = stores.get(order.streamed());
        PageSink counted =
                page -> {
                    store.workspace().enumerated(page.rows());
                    sink.add(page);
                };
        store.forEachChunk(
                Math.min(LARGEST_CHUNK, store.workspace().budget() / 8),
                new TrieJoin(shape, order, stores, counted));
    }

    private static List<String> ownOf(JoinShape shape, int relation, List<String> order) {
        return order.stream().filter(shape.attributes(relation)::contains).toList();
    }

    @Override
    public void add(Page chunk) {
        Page page = chunk;
        int[][] numbers = new int[streamedKey.length][];
        for (int index = 0; index < streamedKey.length; index++) {
            if (holders[index].length == 0) {
                // Only a condition reads this attribute, so any value of it will do.
                dictionaries[index].clear();
                dictionaries[index].add(page.select(streamedKey[index]));
            }
            int[] known = dictionaries[index].find(page.select(streamedKey[index]));
            page = page.filter(row -> known[row] >= 0);
        }
        results.replace(streamed, page);
        Arrays.stream(limits).forEach(own -> own.lookAt(dictionaries));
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
        reportSteps();
    }

    private void searchNextGroup(int[][] numbers) {
        streamedFrom = streamedTo++;
        int row = streamedRows[streamedFrom];
        while (streamedTo < streamedRows.length
                && Trie.firstDifference(numbers, row, streamedRows[streamedTo]) == numbers.length) {
            streamedTo++;
        }
        countSteps(1);
        if (fix(numbers, row)) {
            extend(streamedKey.length);
        }
    }

    private boolean fix(int[][] numbers, int row) {
        for (int attribute = 0; attribute < numbers.length; attribute++) {
            int value = numbers[attribute][row];
            chosen[attribute] = value;
            for (int holder = 0; holder < holders[attribute].length; holder++) {
                if (!holders[attribute][holder].enterValue(levels[attribute][holder], value)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** A single streamed tuple can take hours, whether or not it has results. */
    private void countSteps(int count) {
        steps += count;
        if (steps >= Page.ROWS) {
            reportSteps();
        }
    }

    private void reportSteps() {
        workspace.enumerated(steps);
        workspace.checkCancelled();
        steps = 0;
    }

    private void extend(int attribute) {
        if (attribute == intersections.length) {
            combine();
            return;
        }
        Intersection common = intersections[attribute];
        int count = limits[attribute].find(common, chosen);
        countSteps(1 + common.walked());
        for (int match = 0; match < count; match++) {
            chosen[attribute] = common.value(match);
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
