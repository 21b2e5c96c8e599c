package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * The Yannakakis algorithm in memory: takes pages of the root relation and emits their results.
 *
 * <p>The other relations are indexed from the leaves up. Each keeps only the tuples that all its
 * children match, and notes the matching group of each child as a link. Following links therefore
 * never ends in nothing, and the time is linear in input plus output.
 */
final class TreeJoin implements PageSink {
    private final JoinShape shape;
    private final JoinTree tree;
    private final List<PageStore> stores;
    private final Map<Integer, Index> indexes = new HashMap<>();
    private final PageSink first;

    /** A relation's linked tuples, grouped by the key that it shares with its parent. */
    private static final class Index {
        private final KeyTable groups;
        private final int[] starts;
        private final Page tuples;
        private long probes;
        private long matches;

        Index(KeyTable groups, int[] starts, Page tuples) {
            this.groups = groups;
            this.starts = starts;
            this.tuples = tuples;
        }

        int size(long group) {
            return starts[(int) group + 1] - starts[(int) group];
        }

        double matchRate() {
            return (matches + 1.0) / (probes + 1.0);
        }

        double fanOut() {
            return tuples.rows() / (groups.size() + 1.0);
        }
    }

    TreeJoin(JoinShape shape, JoinTree tree, List<PageStore> stores, PageSink sink) {
        this.shape = shape;
        this.tree = tree;
        this.stores = stores;
        for (int relation : tree.bottomUp()) {
            if (relation != tree.root()) {
                indexes.put(relation, build(relation));
            }
        }
        first = expansions(columnsOf(tree.root()), tree.children(tree.root()), sink);
    }

    @Override
    public void add(Page page) {
        Page linked = link(tree.root(), page);
        first.add(linked.select(positionsOfColumns(tree.root())));
    }

    private Index build(int relation) {
        List<String> key = tree.sharedWithParent(relation);
        KeyTable groups = new KeyTable(key.size());
        int[] keyPositions = shape.positions(relation, key);
        int[] kept = positionsOfColumns(relation);
        Page tuples = new Page(kept.length);
        if (tree.children(relation).isEmpty()) {
            tuples.reserve(Math.toIntExact(stores.get(relation).rows()));
        }
        int[] groupOfRow = new int[Math.toIntExact(stores.get(relation).rows())];
        stores.get(relation)
                .forEach(
                        page -> {
                            Page linked = link(relation, page);
                            int[] numbers = groups.add(linked.select(keyPositions));
                            System.arraycopy(numbers, 0, groupOfRow, tuples.rows(), numbers.length);
                            tuples.addRange(linked.select(kept), 0, linked.rows());
                        });
        SortedGroups sorted =
                new SortedGroups(SortedGroups.identity(tuples.rows()), groupOfRow, groups.size());
        boolean unique = groups.size() == tuples.rows();
        return new Index(
                groups, sorted.starts, unique ? tuples : tuples.gather(sorted.rows, tuples.rows()));
    }

    /**
     * The tuples that every child matches, each followed by its link to each child. The child that
     * has matched the fewest so far is asked first.
     */
    private Page link(int relation, Page page) {
        List<Integer> asked = new ArrayList<>(tree.children(relation));
        asked.sort(Comparator.comparingDouble(child -> index(child).matchRate()));
        Page linked = page;
        for (int child : asked) {
            Page key = linked.select(shape.positions(relation, tree.sharedWithParent(child)));
            int[] groups = index(child).groups.find(key);
            Column links = new Column();
            for (int group : groups) {
                if (group >= 0) {
                    links.addWord(group);
                }
            }
            index(child).probes += groups.length;
            index(child).matches += links.size();
            linked = linked.filter(row -> groups[row] >= 0).with(links);
        }
        int[] links =
                tree.children(relation).stream()
                        .mapToInt(child -> page.width() + asked.indexOf(child))
                        .toArray();
        return linked.first(page.width()).with(linked.select(links));
    }

    /** A chain that extends partial results by one relation after another, widest fan-out last. */
    private PageSink expansions(List<String> columns, List<Integer> open, PageSink sink) {
        if (open.isEmpty()) {
            int[] output = JoinShape.positions(columns, shape.output());
            return page -> sink.add(page.select(output));
        }
        if (open.size() == 2
                && open.stream()
                        .allMatch(
                                child ->
                                        tree.children(child).isEmpty()
                                                && index(child).fanOut() > 1)) {
            return largerGroupLast(columns, open, sink);
        }
        return expand(
                Collections.min(open, Comparator.comparingDouble(child -> index(child).fanOut())),
                columns,
                open,
                sink);
    }

    /** Orders the last two relations for each partial result by itself, which gives longer runs. */
    private PageSink largerGroupLast(List<String> columns, List<Integer> open, PageSink sink) {
        PageSink inOrder = expand(open.get(0), columns, open, sink);
        PageSink reversed = expand(open.get(1), columns, open, sink);
        Index one = index(open.get(0));
        Index other = index(open.get(1));
        int[] positions =
                JoinShape.positions(columns, open.stream().map(TreeJoin::linkTo).toList());
        return page -> {
            Page links = page.select(positions);
            IntPredicate isSmaller =
                    row ->
                            one.size(links.column(0).word(row))
                                    <= other.size(links.column(1).word(row));
            inOrder.add(page.filter(isSmaller));
            reversed.add(page.filter(isSmaller.negate()));
        };
    }

    private PageSink expand(int relation, List<String> columns, List<Integer> open, PageSink sink) {
        List<Integer> nowOpen = new ArrayList<>(open);
        nowOpen.remove(Integer.valueOf(relation));
        nowOpen.addAll(tree.children(relation));
        Set<String> merged = new LinkedHashSet<>(columns);
        merged.remove(linkTo(relation));
        merged.addAll(columnsOf(relation));
        List<String> next = List.copyOf(merged);
        List<Expansion.Source> sources = new ArrayList<>();
        for (String name : next) {
            int own = columnsOf(relation).indexOf(name);
            sources.add(
                    new Expansion.Source(
                            columns.indexOf(name), own, shape.annotations().get(name)));
        }
        return new Expansion(
                columns.indexOf(linkTo(relation)),
                index(relation).starts,
                index(relation).tuples,
                sources,
                stores.get(relation).workspace(),
                expansions(next, nowOpen, sink));
    }

    /** What partial results need of a relation: its output columns and its links. */
    private List<String> columnsOf(int relation) {
        return withLinks(shape.outputOf(relation), relation);
    }

    private int[] positionsOfColumns(int relation) {
        return JoinShape.positions(
                withLinks(shape.relations().get(relation), relation), columnsOf(relation));
    }

    private List<String> withLinks(List<String> columns, int relation) {
        return Stream.concat(
                        columns.stream(), tree.children(relation).stream().map(TreeJoin::linkTo))
                .toList();
    }

    private Index index(int relation) {
        return Objects.requireNonNull(indexes.get(relation));
    }

    private static String linkTo(int relation) {
        return "#link" + relation;
    }
}
