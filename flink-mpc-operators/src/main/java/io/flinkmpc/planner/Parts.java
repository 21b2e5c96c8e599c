package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * An inner join that is not planned yet: some relations, and conditions on them. A relation may
 * have small ones attached, which were completed for its tuples and must be joined where those lie.
 */
final class Parts {
    private final Joins joins;
    private final InnerJoins inner;
    private final Supplier<Set<String>> neededLater;

    /** Each is a relation, and then those attached to it. */
    private final List<List<Subresult>> parts = new ArrayList<>();

    private final Set<Relation> completed = new HashSet<>();
    private final List<Condition> conditions = new ArrayList<>();

    /** Takes the means to ask which attributes will be read of the join. */
    Parts(Joins joins, InnerJoins inner, Supplier<Set<String>> neededLater) {
        this.joins = joins;
        this.inner = inner;
        this.neededLater = neededLater;
    }

    void add(Subresult relation) {
        parts.add(new ArrayList<>(List.of(relation)));
    }

    /** Adds a relation that waits for a round, and so should not hold up another branch. */
    void addCompleted(Subresult relation) {
        add(relation);
        completed.add(relation.relation());
    }

    /** Replaces a relation by one with the same tuples in the same places, and attaches another. */
    void attach(Subresult member, Subresult changed, Subresult small) {
        List<Subresult> part = partOf(member);
        part.set(part.indexOf(member), changed);
        part.add(small);
    }

    /** Adds conditions, which apply once their attributes are there. */
    void restrict(List<Condition> more) {
        conditions.addAll(more);
    }

    /** The conditions that are yet to be applied. */
    List<Condition> conditions() {
        return List.copyOf(conditions);
    }

    boolean isEmpty() {
        return parts.isEmpty();
    }

    boolean isOneRelation() {
        return members().size() == 1;
    }

    Set<String> attributes() {
        return members().stream()
                .flatMap(one -> one.attributes().stream())
                .collect(Collectors.toSet());
    }

    /** The attributes that a new relation has to keep. */
    Set<String> needed() {
        Set<String> needed = neededLater.get();
        needed.addAll(attributes());
        needed.addAll(Condition.attributesOf(conditions));
        return needed;
    }

    /** The estimate of the relation that a member is, or is attached to. */
    Estimate dealtWith(Subresult member) {
        return partOf(member).get(0).estimate();
    }

    /** Applies the conditions that lie within a relation. */
    void filterSingles() {
        List<List<String>> attributes = Subresult.attributes(members());
        parts.forEach(part -> part.replaceAll(one -> one.filtered(joins.plan(), conditions)));
        conditions.removeIf(one -> attributes.stream().anyMatch(one::isWithin));
    }

    /**
     * The smallest relation with some attributes. All parts are joined into one first if there is
     * none, or if their join is expected to be much smaller.
     */
    Subresult hostOf(List<String> attributes) {
        Estimate all = Subresult.joined(members());
        double input = Subresult.estimates(members()).stream().mapToDouble(Estimate::rows).sum();
        boolean cannotGrow = parts.size() > 1 && all.sized() && all.atMost() <= input;
        return members().stream()
                .filter(one -> one.attributes().containsAll(attributes))
                .min(
                        Comparator.comparing((Subresult one) -> completed.contains(one.relation()))
                                .thenComparingDouble(one -> dealtWith(one).rows()))
                .filter(host -> !cannotGrow || 2 * all.rows() >= dealtWith(host).rows())
                .orElseGet(
                        () -> {
                            Subresult joined = takeAll();
                            add(joined);
                            return joined;
                        });
    }

    /** Removes a relation, and returns its join with those that lie with it. */
    Subresult take(Subresult member) {
        List<Subresult> part = partOf(member);
        parts.remove(part);
        return part.size() == 1
                ? member
                : Subresult.written(
                        joins,
                        Subresult.joined(part).withoutDegrees(),
                        needed(),
                        into ->
                                joins.joinLocally(
                                        "join with broadcasts", Subresult.relations(part), into));
    }

    /** Removes all relations, and returns their join under the conditions that they can decide. */
    Subresult takeAll() {
        filterSingles();
        Set<String> present = attributes();
        Set<String> needed = neededLater.get();
        conditions.stream()
                .filter(one -> !one.isWithin(present))
                .forEach(one -> needed.addAll(one.attributes()));
        if (!isOneRelation()) {
            inner.rationale().noteStoredJoin();
        }
        Subresult all =
                isOneRelation()
                        ? members().get(0)
                        : Subresult.written(
                                joins, Subresult.joined(members()), needed, this::joinInto);
        conditions.removeIf(one -> one.isWithin(present));
        parts.clear();
        return all;
    }

    /** Writes the join. In a grouped query the destination gets each group once, unless it sums. */
    void joinInto(Destination destination) {
        if (parts.size() == 1 && members().size() > 1) {
            filterSingles();
            List<Relation> members = Subresult.relations(members());
            inner.rationale()
                    .settle(
                            Method.HYPERCUBE,
                            "one round, dealing out " + members().get(0).estimate().name());
            joins.summing(
                    destination,
                    into ->
                            joins.with(conditions)
                                    .joinLocally("join with broadcasts", members, into));
            return;
        }
        for (List<Subresult> part : List.copyOf(parts)) {
            add(take(part.get(0)));
        }
        Set<String> present = attributes();
        List<Condition> due = conditions.stream().filter(one -> one.isWithin(present)).toList();
        ConditionalJoins.join(joins, inner, members(), due, destination);
    }

    /** The same, where a single relation is the result of joins that have already been planned. */
    void emitInto(Destination destination) {
        if (!isOneRelation()) {
            joinInto(destination);
            return;
        }
        Relation only = takeAll().relation();
        int[] columns = only.positions(destination.columns());
        inner.rationale().settle(Method.BINARY, "a look-up of each tuple");
        joins.summing(
                destination,
                into -> into.copy(joins.plan(), only.table(), page -> page.select(columns)));
    }

    private List<Subresult> partOf(Subresult member) {
        return parts.stream().filter(part -> part.contains(member)).findFirst().orElseThrow();
    }

    private List<Subresult> members() {
        return parts.stream().flatMap(List::stream).toList();
    }
}
