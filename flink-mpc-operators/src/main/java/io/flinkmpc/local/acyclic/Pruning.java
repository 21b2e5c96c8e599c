package io.flinkmpc.local.acyclic;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.NamedPage;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.sorted.SortedRuns;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.pages.Workspace;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * The bottom-up pass of the Yannakakis algorithm with conditions. Each relation but the root keeps
 * the tuples that all its children match, with the extremes that its comparisons need, and is
 * indexed.
 */
final class Pruning {
    private final JoinShape shape;
    private final ConditionTree tree;
    private final Workspace workspace;
    private final Map<Integer, SortedRuns> indexes = new HashMap<>();

    Pruning(JoinShape shape, ConditionTree tree, List<PageStore> stores) {
        this.shape = shape;
        this.tree = tree;
        this.workspace = stores.get(0).workspace();
        List<Integer> order = tree.topDown();
        for (int at = order.size() - 1; at > 0; at--) {
            int relation = order.get(at);
            indexes.put(
                    relation,
                    new SortedRuns(
                            prune(relation, stores.get(relation).readAll()),
                            Label.attributes(tree.keyOf(relation)),
                            probesOf(relation, order.subList(0, at)),
                            workspace));
        }
    }

    /** The column in which a tuple has the group of a child that it matches. */
    static Label linkTo(int relation) {
        return Label.statistic("link" + relation);
    }

    SortedRuns index(int relation) {
        return Objects.requireNonNull(indexes.get(relation));
    }

    /** What a relation is asked by partial results, each with the closest value that they have. */
    List<SortedRuns.Probe> probesOf(int relation, List<Integer> joined) {
        return tree.routes().stream()
                .filter(route -> route.leaves(relation))
                .map(route -> probe(route, relation, joined))
                .toList();
    }

    /** The tuples of a relation that can still be in a result, with their links and extremes. */
    NamedPage prune(int relation, Page page) {
        NamedPage tuples = link(relation, page);
        for (int child : tree.children(relation)) {
            tuples = matchedByComparisons(relation, child, tuples);
        }
        for (ConditionTree.Route route : tree.routes()) {
            ConditionTree.Route other = tree.opposite(route);
            if (route.meeting() == relation
                    && route.home() != relation
                    && other.home() != relation) {
                Column own = tuples.column(route.columnAt(relation));
                Column theirs = tuples.column(other.columnAt(relation));
                tuples = tuples.filter(row -> route.comparison().holds(own, row, theirs, row));
            }
        }
        // The root's tuples meet these conditions at once in the top-down pass.
        if (relation != tree.topDown().get(0)) {
            for (int child : tree.children(relation)) {
                tuples = matchedByFilters(relation, child, tuples);
            }
        }
        return tuples;
    }

    /** The tuples of a relation whose keys all children have, with their links and sort keys. */
    NamedPage link(int relation, Page page) {
        workspace.enumerated(page.rows());
        NamedPage tuples = new NamedPage(shape.relations().get(relation), page);
        for (int child : tree.children(relation)) {
            int[] groups = index(child).find(tuples.selectKey(tree.keyOf(child)));
            Column links = Column.ofWords(Arrays.stream(groups).asLongStream().toArray());
            tuples = tuples.with(linkTo(child), links).filter(row -> groups[row] >= 0);
        }
        for (ConditionTree.Route route : tree.routes()) {
            if (route.home() == relation) {
                OrderCondition own = route.comparison();
                tuples = tuples.withKeys(route.columnAt(relation), own.left(), own.operator());
            }
        }
        return tuples;
    }

    private SortedRuns.Probe probe(ConditionTree.Route route, int relation, List<Integer> joined) {
        ConditionTree.Route other = tree.opposite(route);
        int closest = other.path().stream().filter(joined::contains).findFirst().orElseThrow();
        return new SortedRuns.Probe(
                route.columnAt(relation),
                route.order(),
                route.comparison().operator(),
                other.columnAt(closest));
    }

    private List<SortedRuns.Probe> endingAt(int relation, int child) {
        return tree.routes().stream()
                .filter(route -> route.leaves(child) && tree.opposite(route).home() == relation)
                .map(route -> probe(route, child, List.of(relation)))
                .toList();
    }

    private NamedPage matchedByComparisons(int relation, int child, NamedPage tuples) {
        List<SortedRuns.Probe> probes = endingAt(relation, child);
        List<ConditionTree.Route> carried =
                tree.routes().stream()
                        .filter(
                                route ->
                                        route.leaves(child)
                                                && tree.opposite(route).home() != relation)
                        .toList();
        if (probes.isEmpty() && carried.isEmpty()) {
            return tuples;
        }
        SortedRuns index = index(child);
        int[] columns =
                carried.stream()
                        .mapToInt(route -> index.tuples().position(route.columnAt(child)))
                        .toArray();
        int[][] best = new int[carried.size()][tuples.rows()];
        boolean[] matched = new boolean[tuples.rows()];
        long[] links = tuples.column(linkTo(child)).words();
        index.aim(probes, tuples);
        for (int next = 0; next < matched.length; next++) {
            int row = next;
            index.search(
                    row,
                    (int) links[row],
                    (from, to) -> {
                        for (int at = 0; at < best.length; at++) {
                            ConditionTree.Route route = carried.get(at);
                            int before = matched[row] ? best[at][row] : -1;
                            best[at][row] =
                                    index.extreme(
                                            columns[at],
                                            route.order(),
                                            route.favoursGreatest(),
                                            before,
                                            from,
                                            to);
                        }
                        matched[row] = true;
                        return best.length > 0;
                    });
        }
        NamedPage result = tuples;
        for (int at = 0; at < best.length; at++) {
            Page extremes =
                    index.tuples().page().select(columns[at]).view(best[at], matched.length);
            result = result.with(carried.get(at).columnAt(relation), extremes.column(0));
        }
        return result.filter(row -> matched[row]);
    }

    /** No index answers these conditions, so this enumerates the pairs of the two relations. */
    private NamedPage matchedByFilters(int relation, int child, NamedPage tuples) {
        List<Condition> filters =
                Condition.between(
                        List.of(shape.attributes(relation), shape.attributes(child)),
                        tree.filters());
        if (filters.isEmpty()) {
            return tuples;
        }
        Label number = Label.statistic("row");
        NamedPage numbered =
                tuples.with(number, Column.ofWords(LongStream.range(0, tuples.rows()).toArray()));
        boolean[] matched = new boolean[tuples.rows()];
        new RunExpansion.Step(index(child), linkTo(child), endingAt(relation, child), filters)
                .open(
                        numbered.names(),
                        List.of(number),
                        Map.of(),
                        workspace,
                        rows -> {
                            for (int at = 0; at < rows.rows(); at++) {
                                matched[(int) rows.column(0).word(at)] = true;
                            }
                        })
                .add(numbered.page());
        return tuples.filter(row -> matched[row]);
    }
}
