package io.flinkmpc.local.acyclic;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Label;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A join tree for a join with conditions, and the route of each comparison through it (Wang and Yi,
 * "Conjunctive Queries with Comparisons", SIGMOD 2022).
 *
 * <p>Each side of a comparison goes up from its relation to where it meets the other. Along it, a
 * tuple carries the most favourable value that any result below it has.
 */
@Internal
public final class ConditionTree {
    private final JoinShape shape;
    private final Hypergraph keys;
    private final int[] parents;
    private final List<Integer> topDown = new ArrayList<>();
    private final List<Route> routes = new ArrayList<>();
    private final List<Condition> filters = new ArrayList<>();

    /**
     * One side of a comparison.
     *
     * @param comparison with this side on the left
     * @param path the relations from its own up to the meeting point
     * @param columns the name of its column in each of those
     */
    record Route(OrderCondition comparison, List<Integer> path, List<Label> columns) {
        int home() {
            return path.get(0);
        }

        int meeting() {
            return path.get(path.size() - 1);
        }

        /** Whether it goes from a relation to that one's parent. */
        boolean leaves(int relation) {
            return path.contains(relation) && relation != meeting();
        }

        Label columnAt(int relation) {
            return columns.get(path.indexOf(relation));
        }

        SortKeys order() {
            return comparison.left().keys();
        }

        boolean favoursGreatest() {
            return comparison.operator().holds(1);
        }
    }

    /** Hangs an acyclic join from a relation. */
    public ConditionTree(JoinShape shape, int root) {
        this.shape = shape;
        this.keys = shape.keys();
        this.parents = new int[keys.size()];
        span(root);
        List<Comparand> sides = new ArrayList<>();
        for (Condition condition : shape.conditions()) {
            if (!(condition instanceof OrderCondition comparison && route(comparison, sides))) {
                filters.add(condition);
            }
        }
        List<String> filtered = Condition.attributesOf(filters);
        Set<Integer> towardsFilters = new HashSet<>(List.of(root));
        filtered.forEach(
                name -> towardsFilters.addAll(upFrom(holders(name).findFirst().orElseThrow())));
        topDown.sort(Comparator.comparing(relation -> !towardsFilters.contains(relation)));
    }

    /** The relations, each after its parent. Those on the path to a filter come first. */
    public List<Integer> topDown() {
        return topDown;
    }

    public List<Integer> children(int relation) {
        return topDown.stream().filter(child -> parents[child] == relation).toList();
    }

    /** The attributes that a relation other than the root shares with its parent. */
    List<String> keyOf(int relation) {
        return keys.shared(relation, parents[relation]);
    }

    /** The sides of the comparisons. */
    List<Route> routes() {
        return routes;
    }

    Route opposite(Route route) {
        return routes.get(routes.indexOf(route) ^ 1);
    }

    /** The conditions that have no route, and are checked row by row. */
    public List<Condition> filters() {
        return filters;
    }

    /** The join trees of an acyclic join are its spanning trees that share the most attributes. */
    private void span(int root) {
        parents[root] = -1;
        topDown.add(root);
        while (topDown.size() < parents.length) {
            long most = -1;
            int next = -1;
            int parent = -1;
            for (int relation = 0; relation < parents.length; relation++) {
                for (int placed : topDown.contains(relation) ? List.<Integer>of() : topDown) {
                    long weight =
                            ((long) keys.shared(relation, placed).size() << Integer.SIZE)
                                    + conditionsBetween(relation, placed);
                    if (weight > most) {
                        most = weight;
                        next = relation;
                        parent = placed;
                    }
                }
            }
            parents[next] = parent;
            topDown.add(next);
        }
    }

    private int conditionsBetween(int first, int second) {
        List<List<String>> pair = List.of(shape.attributes(first), shape.attributes(second));
        return Condition.between(pair, shape.conditions()).size();
    }

    /** No extreme says whether a far value is equal to another, so only an order goes far. */
    private boolean route(OrderCondition comparison, List<Comparand> sides) {
        List<List<Integer>> paths =
                holders(comparison.left().attribute())
                        .flatMap(
                                left ->
                                        holders(comparison.right().attribute())
                                                .map(right -> paths(left, right)))
                        .min(Comparator.comparingInt(two -> two.get(0).size() + two.get(1).size()))
                        .orElseThrow();
        int edges = paths.get(0).size() + paths.get(1).size() - 2;
        if (edges > 1 && !comparison.operator().orders()) {
            return false;
        }
        for (List<Integer> path : paths) {
            OrderCondition own = routes.size() % 2 == 0 ? comparison : comparison.mirrored();
            sides.add(own.left());
            List<Label> columns =
                    new ArrayList<>(List.of(Label.statistic("key" + sides.indexOf(own.left()))));
            path.stream()
                    .skip(1)
                    .forEach(at -> columns.add(Label.statistic("best" + routes.size() + "/" + at)));
            routes.add(new Route(own, path, columns));
        }
        return true;
    }

    private Stream<Integer> holders(String attribute) {
        return topDown.stream().filter(relation -> shape.attributes(relation).contains(attribute));
    }

    private List<List<Integer>> paths(int first, int second) {
        List<Integer> one = upFrom(first);
        List<Integer> other = upFrom(second);
        Integer meeting = one.stream().filter(other::contains).findFirst().orElseThrow();
        return Stream.of(one, other)
                .map(path -> path.subList(0, path.indexOf(meeting) + 1))
                .toList();
    }

    private List<Integer> upFrom(int relation) {
        return Stream.iterate(relation, at -> at >= 0, at -> parents[at]).toList();
    }
}
