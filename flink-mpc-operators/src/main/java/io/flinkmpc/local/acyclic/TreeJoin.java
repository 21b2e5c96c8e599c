package io.flinkmpc.local.acyclic;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Arrays;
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
import org.apache.flink.annotation.Internal;

/**
 * The Yannakakis algorithm in memory: takes pages of the root relation and emits their results.
 *
 * <p>The other relations are indexed from the leaves up. Each keeps only the tuples that all its
 * children match, and notes the matching group of each child as a link. Following links therefore
 * never ends in nothing, and the time is linear in input plus output.
 */
@Internal
public final class TreeJoin implements PageSink {
    private final JoinShape shape;
    private final JoinTree tree;
    private final List<PageStore> stores;
    private final Map<Integer, Index> indexes = new HashMap<>();
    private final Map<Integer, Probe[]> probes = new HashMap<>();
    private final int[] rootColumns;
    private final PageSink first;

    /** A relation's linked tuples, grouped by the key that it shares with its parent. */
    private static final class Index {
        private final KeyTable groups;
        private final int[] starts;
        private final Page tuples;

        Index(KeyTable groups, int[] starts, Page tuples) {
            this.groups = groups;
            this.starts = starts;
            this.tuples = tuples;
        }

        int size(long group) {
            return starts[(int) group + 1] - starts[(int) group];
        }

        double fanOut() {
            return tuples.rows() / (groups.size() + 1.0);
        }
    }

    /**
     * The edge from a relation to one of its children, and how often a probe along it has matched.
     */
    private static final class Probe {
        private final int child;
        private final KeyTable groups;
        private final int[] key;
        private long probes;
        private long matches;

        /** Takes the place of the child among the relation's children. */
        Probe(int child, KeyTable groups, int[] key) {
            this.child = child;
            this.groups = groups;
            this.key = key;
        }

        double matchRate() {
            return (matches + 1.0) / (probes + 1.0);
        }

        /** The tuples that the child matches, each followed by its link. */
        Page link(Page page) {
            int[] found = groups.find(page.select(key));
            Column links = Column.repeat(0, found.length);
            int count = keepFound(found, links.words());
            probes += found.length;
            matches += count;
            return (count == found.length ? page : page.view(found, count)).with(links);
        }

        /** Moves the groups that were found to {@code links}, and their rows to the front. */
        private static int keepFound(int[] found, long[] links) {
            int count = 0;
            for (int row = 0; row < found.length; row++) {
                int group = found[row];
                links[count] = group;
                found[count] = row;
                count += 1 + (group >> 31);
            }
            return count;
        }
    }

    public TreeJoin(JoinShape shape, JoinTree tree, List<PageStore> stores, PageSink sink) {
        this.shape = shape;
        this.tree = tree;
        this.stores = stores;
        for (int relation : tree.bottomUp()) {
            List<Integer> children = tree.children(relation);
            Probe[] own = new Probe[children.size()];
            Arrays.setAll(
                    own,
                    at ->
                            new Probe(
                                    at,
                                    index(children.get(at)).groups,
                                    shape.keyPositions(
                                            relation, tree.sharedWithParent(children.get(at)))));
            probes.put(relation, own);
            if (relation != tree.root()) {
                indexes.put(relation, build(relation));
            }
        }
        rootColumns = positionsOfColumns(tree.root());
        first = expansions(columnsOf(tree.root()), tree.children(tree.root()), sink);
    }

    @Override
    public void add(Page page) {
        first.add(link(tree.root(), page).select(rootColumns));
    }

    private Index build(int relation) {
        List<String> key = tree.sharedWithParent(relation);
        KeyTable groups = new KeyTable(key.size());
        int[] keyPositions = shape.keyPositions(relation, key);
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
     * The tuples that every child matches, each followed by its link to each child. Children that
     * have matched few so far move to the front.
     */
    private Page link(int relation, Page page) {
        stores.get(relation).workspace().enumerated(page.rows());
        Probe[] asked = Objects.requireNonNull(probes.get(relation));
        for (int next = 1; next < asked.length; next++) {
            if (asked[next].matchRate() < asked[next - 1].matchRate()) {
                Collections.swap(Arrays.asList(asked), next, next - 1);
            }
        }
        Page linked = page;
        int[] columns = SortedGroups.identity(page.width() + asked.length);
        for (Probe probe : asked) {
            columns[page.width() + probe.child] = linked.width();
            linked = probe.link(linked);
        }
        return linked.select(columns);
    }

    /** A chain that extends partial results by one relation after another, widest leaf last. */
    private PageSink expansions(List<Label> columns, List<Integer> open, PageSink sink) {
        if (open.isEmpty()) {
            int[] output = JoinShape.positions(columns, shape.output());
            return page -> sink.add(page.select(output));
        }
        if (open.size() == 2 && open.stream().allMatch(this::isBranchingLeaf)) {
            return largerGroupLast(columns, open, sink);
        }
        return expand(
                Collections.min(
                        open,
                        Comparator.comparing(this::isBranchingLeaf)
                                .thenComparingDouble(child -> index(child).fanOut())),
                columns,
                open,
                sink);
    }

    private boolean isBranchingLeaf(int relation) {
        return tree.children(relation).isEmpty() && index(relation).fanOut() > 1;
    }

    /** Orders the last two relations for each partial result by itself, which gives longer runs. */
    private PageSink largerGroupLast(List<Label> columns, List<Integer> open, PageSink sink) {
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

    private PageSink expand(int relation, List<Label> columns, List<Integer> open, PageSink sink) {
        List<Integer> nowOpen = new ArrayList<>(open);
        nowOpen.remove(Integer.valueOf(relation));
        nowOpen.addAll(tree.children(relation));
        Set<Label> merged = new LinkedHashSet<>(columns);
        merged.remove(linkTo(relation));
        merged.addAll(columnsOf(relation));
        List<Label> next = nowOpen.isEmpty() ? shape.output() : List.copyOf(merged);
        List<Expansion.Source> sources =
                Expansion.sources(next, columns, columnsOf(relation), shape.annotations());
        return new Expansion(
                columns.indexOf(linkTo(relation)),
                index(relation).starts,
                index(relation).tuples,
                sources,
                stores.get(relation).workspace(),
                nowOpen.isEmpty() ? sink : expansions(next, nowOpen, sink));
    }

    /** What partial results need of a relation: its output columns and its links. */
    private List<Label> columnsOf(int relation) {
        return withLinks(shape.outputOf(relation), relation);
    }

    private int[] positionsOfColumns(int relation) {
        return JoinShape.positions(
                withLinks(shape.relations().get(relation), relation), columnsOf(relation));
    }

    private List<Label> withLinks(List<Label> columns, int relation) {
        return Stream.concat(
                        columns.stream(), tree.children(relation).stream().map(TreeJoin::linkTo))
                .toList();
    }

    private Index index(int relation) {
        return Objects.requireNonNull(indexes.get(relation));
    }

    private static Label linkTo(int relation) {
        return Label.statistic("link" + relation);
    }
}
