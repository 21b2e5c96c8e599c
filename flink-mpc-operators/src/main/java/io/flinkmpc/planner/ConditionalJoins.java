package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.range.RangeJoin;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Plans an inner join with conditions. One within a relation filters it before anything moves, and
 * any other applies in the local join where its attributes first meet. Two cases need more.
 *
 * <ul>
 *   <li>Relations that only a comparison connects take a {@link RangeJoin}.
 *   <li>In a grouped query, neighbours with a condition are joined and summed first, where that
 *       leaves no more tuples than one of them has. The rest is then summed before it is joined.
 * </ul>
 */
final class ConditionalJoins {
    private final Joins base;
    private final InnerJoins inner;
    private final List<Subresult> relations = new ArrayList<>();
    private final Destination destination;
    private List<Condition> pending;

    private ConditionalJoins(
            Joins base,
            InnerJoins inner,
            List<Subresult> inputs,
            List<Condition> conditions,
            Destination destination) {
        this.base = base;
        this.inner = inner;
        this.destination = destination;
        List<Condition> filters = Transitivity.closure(conditions);
        inputs.forEach(input -> relations.add(input.filtered(base.plan(), filters)));
        this.pending = Condition.between(Subresult.attributes(inputs), conditions);
    }

    /** Adds the steps. Every attribute of the conditions is in some input. */
    static void join(
            Joins base,
            InnerJoins inner,
            List<Subresult> inputs,
            List<Condition> conditions,
            Destination destination) {
        new ConditionalJoins(base, inner, inputs, conditions, destination).plan();
    }

    private void plan() {
        while (!pending.isEmpty() && !inner.isForced()) {
            Optional<List<Integer>> next = nextOfRangeJoin().or(this::absorption);
            if (next.isEmpty()) {
                break;
            }
            if (next.get().size() == relations.size()) {
                rangeJoin();
                return;
            }
            merge(next.get());
        }
        TopK.join(base.with(pending), inner, relations, destination);
    }

    /**
     * What to join next on the way to a range join: first each of its sides, and then both. A join
     * that is stored for a further one must be expected to stay small. Otherwise all take one grid,
     * whose cells store nothing.
     */
    private Optional<List<Integer>> nextOfRangeJoin() {
        List<List<Integer>> components =
                Hypergraph.of(Subresult.attributes(relations)).components();
        List<List<List<Integer>>> pairs = new ArrayList<>();
        for (List<Integer> first : components) {
            for (List<Integer> second : components.subList(0, components.indexOf(first))) {
                if (endsBetween(first, second) > 0
                        && (relations.size() == 2 || !(isOneRow(first) || isOneRow(second)))) {
                    pairs.add(List.of(second, first));
                }
            }
        }
        return pairs.stream()
                .filter(pair -> components.size() == 2 || isAbsorbed(pair))
                .findFirst()
                .or(
                        () ->
                                pairs.stream()
                                        .filter(pair -> endsBetween(pair.get(0), pair.get(1)) == 2)
                                        .findFirst())
                .map(
                        pair ->
                                pair.stream()
                                        .filter(side -> side.size() > 1)
                                        .findFirst()
                                        .orElse(List.of(pair.get(0).get(0), pair.get(1).get(0))));
    }

    private int endsBetween(List<Integer> first, List<Integer> second) {
        return RangeJoin.ends(attributesOf(first), attributesOf(second), pending);
    }

    /** Whether the summed join of two components is no larger than one of them. */
    private boolean isAbsorbed(List<List<Integer>> pair) {
        List<String> kept = keptOf(pair.stream().flatMap(List::stream).toList());
        return base.isGrouped()
                && pair.stream().anyMatch(side -> attributesOf(side).containsAll(kept));
    }

    private List<String> keptOf(List<Integer> joined) {
        return GroupJoinPair.keptOf(
                joined, Subresult.attributes(relations), pending, destination.attributes());
    }

    /** A single row, as of a scalar subquery, is looked up on the way like any small relation. */
    private boolean isOneRow(List<Integer> component) {
        return component.size() == 1
                && relations.get(component.get(0)).estimate().isNearlyUnique(List.of());
    }

    private void rangeJoin() {
        Joins joins = base.with(pending);
        List<Subresult> sides =
                relations.stream()
                        .map(side -> side.partlySummed(joins))
                        .sorted(Comparator.comparingDouble(side -> side.estimate().rows()))
                        .toList();
        Subresult smaller = sides.get(0);
        Relation larger = sides.get(1).relation();
        String names = smaller.estimate().name() + " and " + sides.get(1).estimate().name();
        if (smaller.isSmallBeside(sides.get(1).estimate(), joins.plan().workers())) {
            inner.rationale()
                    .settle(
                            Method.HYPERCUBE,
                            "a range join of " + names + ", broadcasting the first");
            List<Relation> cell = List.of(larger, smaller.relation().broadcast(joins.plan()));
            joins.summing(destination, into -> joins.joinLocally("range join", cell, into));
        } else {
            inner.rationale()
                    .settle(Method.BINARY, "a range join of " + names + ", on sorted slabs");
            joins.summing(
                    destination, into -> RangeJoin.join(joins, smaller.relation(), larger, into));
        }
    }

    /**
     * Two relations with a condition, of which one is summed into the other; or, first, those that
     * keep such a pair from being summed. A join that cannot grow is better done whole.
     */
    private Optional<List<Integer>> absorption() {
        if (!base.isGrouped() || relations.size() <= 2 || cannotGrow()) {
            return Optional.empty();
        }
        List<List<String>> attributes = Subresult.attributes(relations);
        Elimination plain =
                InnerJoins.eliminate(base.with(pending), attributes, destination.attributes());
        List<List<String>> left = plain.remaining().stream().map(plain::attributesOf).toList();
        if (left.size() <= 2) {
            return Optional.empty();
        }
        return GroupJoinPair.all(left, pending, destination.attributes())
                .map(pair -> pair.both().stream().map(plain.remaining()::get).toList())
                .map(pair -> withFolded(pair, plain))
                .filter(
                        joined ->
                                !Condition.between(JoinShape.pick(attributes, joined), pending)
                                        .isEmpty())
                .findFirst();
    }

    /** Some relations, and all that an elimination folds into them. */
    private static List<Integer> withFolded(List<Integer> containers, Elimination elimination) {
        List<Integer> all = new ArrayList<>(containers);
        List<Elimination.Step> steps = elimination.steps();
        for (int at = steps.size() - 1; at >= 0; at--) {
            if (steps.get(at) instanceof Elimination.Fold fold && all.contains(fold.into())) {
                all.add(fold.edge());
            }
        }
        return all;
    }

    private boolean cannotGrow() {
        return new PipelineSearch(
                        Subresult.estimates(relations),
                        destination.attributes(),
                        PipelineSearch.Goal.SUMMED_EARLY,
                        base.plan().workers())
                .best()
                .isPresent();
    }

    /** Replaces some relations by their join. */
    private void merge(List<Integer> joined) {
        List<Subresult> own = JoinShape.pick(relations, joined);
        inner.rationale().noteStoredJoin();
        List<String> kept = keptOf(joined);
        List<Condition> applied = Condition.between(Subresult.attributes(own), pending);
        Estimate expected =
                own.stream()
                        .filter(one -> base.isGrouped() && one.attributes().containsAll(kept))
                        .map(Subresult::estimate)
                        .findFirst()
                        .orElseGet(() -> Subresult.joined(own));
        Subresult merged =
                Subresult.written(
                        base, expected, kept, into -> join(base, inner, own, applied, into));
        relations.set(Collections.min(joined), merged);
        joined.stream()
                .sorted(Comparator.reverseOrder())
                .limit(joined.size() - 1L)
                .forEach(index -> relations.remove((int) index));
        pending = pending.stream().filter(one -> !applied.contains(one)).toList();
    }

    private List<String> attributesOf(List<Integer> some) {
        return JoinShape.pick(relations, some).stream()
                .flatMap(one -> one.attributes().stream())
                .toList();
    }
}
