package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.range.RangeJoin;
import io.flinkmpc.core.hypergraph.Elimination;
import io.flinkmpc.local.GroupJoinPair;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.plan.Join;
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
    private final List<Subplan> relations = new ArrayList<>();
    private final Target target;
    private final boolean grouped;
    private List<Condition> pending;

    private ConditionalJoins(InnerJoin join) {
        this.target = join.target();
        this.grouped = join.isGrouped();
        List<Condition> filters = Transitivity.closure(join.conditions());
        join.inputs().forEach(input -> relations.add(input.filtered(filters)));
        this.pending = Condition.between(join.attributes(), join.conditions());
    }

    /** Every attribute of the conditions must be in some input. */
    static Optional<Subplan> choose(InnerJoin join) {
        return join.conditions().isEmpty()
                ? Optional.empty()
                : Optional.of(new ConditionalJoins(join).plan());
    }

    private Subplan plan() {
        while (!pending.isEmpty() && rest().forced() == null) {
            Optional<List<Integer>> next = nextOfRangeJoin().or(this::nextGroupJoin);
            if (next.isEmpty()) {
                break;
            }
            if (next.get().size() == relations.size()) {
                return rangeJoin();
            }
            merge(next.get());
        }
        return Chooser.TOP_K.orLater(rest());
    }

    private InnerJoin rest() {
        return new InnerJoin(List.copyOf(relations), pending, target);
    }

    /**
     * What to join next on the way to a range join: first each of its sides, and then both. A join
     * that is stored for a further one must be expected to stay small. Otherwise all take one grid,
     * whose cells store nothing.
     */
    private Optional<List<Integer>> nextOfRangeJoin() {
        List<List<Integer>> components = rest().graph().components();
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
                .filter(pair -> components.size() == 2 || sumsIntoOneSide(pair))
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
    private boolean sumsIntoOneSide(List<List<Integer>> pair) {
        List<String> kept = keptOf(pair.stream().flatMap(List::stream).toList());
        return grouped && pair.stream().anyMatch(side -> attributesOf(side).containsAll(kept));
    }

    private List<String> keptOf(List<Integer> joined) {
        return GroupJoinPair.keptOf(
                joined, Subplan.attributes(relations), pending, target.attributes());
    }

    /** A single row, as of a scalar subquery, is broadcast like any small relation. */
    private boolean isOneRow(List<Integer> component) {
        return component.size() == 1
                && relations.get(component.get(0)).estimate().isNearlyUnique(List.of());
    }

    private Subplan rangeJoin() {
        List<Subplan> sides =
                relations.stream()
                        .map(Subplan::partlySummed)
                        .sorted(Comparator.comparingDouble(side -> side.estimate().rows()))
                        .toList();
        Subplan smaller = sides.get(0);
        Subplan larger = sides.get(1);
        return smaller.mayBroadcastTo(larger.estimate())
                ? rest().over(List.of(larger, smaller.broadcast())).summing(InnerJoin::inPlace)
                : rest().over(sides).summing(sum -> sum.by(new Join.Range()));
    }

    /**
     * Two relations with a condition, of which one is summed into the other; or, first, those that
     * keep such a pair from being summed. A join that cannot grow is better done whole.
     */
    private Optional<List<Integer>> nextGroupJoin() {
        if (!grouped
                || relations.size() <= 2
                || OrderSearch.best(rest(), OrderSearch.Goal.SUMMED_EARLY).isPresent()) {
            return Optional.empty();
        }
        List<List<String>> attributes = Subplan.attributes(relations);
        Elimination plain = rest().elimination();
        List<List<String>> left = plain.remaining().stream().map(plain::attributesOf).toList();
        if (left.size() <= 2) {
            return Optional.empty();
        }
        return GroupJoinPair.all(left, pending, target.attributes())
                .map(pair -> pair.both().stream().map(plain.remaining()::get).toList())
                .map(pair -> withContained(pair, plain))
                .filter(
                        joined ->
                                !Condition.between(JoinShape.pick(attributes, joined), pending)
                                        .isEmpty())
                .findFirst();
    }

    /** Some relations, and all that an elimination sums into them. */
    private static List<Integer> withContained(List<Integer> containers, Elimination elimination) {
        List<Integer> all = new ArrayList<>(containers);
        List<Elimination.Step> steps = elimination.steps();
        for (int at = steps.size() - 1; at >= 0; at--) {
            if (steps.get(at) instanceof Elimination.Fold fold && all.contains(fold.into())) {
                all.add(fold.edge());
            }
        }
        return all;
    }

    /** Replaces some relations by their join. */
    private void merge(List<Integer> joined) {
        List<Subplan> own = JoinShape.pick(relations, joined);
        List<String> kept = keptOf(joined);
        List<Condition> applied = Condition.between(Subplan.attributes(own), pending);
        Estimate expected =
                own.stream()
                        .filter(one -> grouped && one.attributes().containsAll(kept))
                        .map(Subplan::estimate)
                        .findFirst()
                        .orElseGet(() -> Subplan.joined(own));
        Subplan merged =
                Subplan.materialized(
                        grouped,
                        expected,
                        kept,
                        into -> Chooser.plan(new InnerJoin(own, applied, into)));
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
