package io.flinkmpc.planner.optimize;

import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.plan.PlanNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * An inner join that is not planned yet: some relations, and conditions on them. A relation may
 * have the broadcast right sides of left joins attached. Those were extended for its tuples, and
 * must be joined where these lie.
 */
final class PendingJoin {
    private final Supplier<Set<String>> neededLater;

    /** Each is a relation, and then those attached to it. */
    private final List<List<Subplan>> clusters = new ArrayList<>();

    private final List<PlanNode> late = new ArrayList<>();
    private final List<Condition> conditions = new ArrayList<>();

    /** Takes the means to ask which attributes will be read of the join. */
    PendingJoin(Supplier<Set<String>> neededLater) {
        this.neededLater = neededLater;
    }

    void add(Subplan relation) {
        clusters.add(new ArrayList<>(List.of(relation)));
    }

    /** Adds a relation that waits for a round, and so should not hold up another branch. */
    void addLate(Subplan relation) {
        add(relation);
        late.add(relation.node());
    }

    /** Replaces a relation by one with the same tuples in the same places, and attaches another. */
    void attach(Subplan member, Subplan changed, Subplan build) {
        List<Subplan> cluster = clusterOf(member);
        cluster.set(cluster.indexOf(member), changed);
        cluster.add(build);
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
        return clusters.isEmpty();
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
    Estimate probeOf(Subplan member) {
        return clusterOf(member).get(0).estimate();
    }

    /** Applies the conditions that lie within a relation. */
    void pushFiltersDown() {
        List<List<String>> attributes = Subplan.attributes(members());
        clusters.forEach(cluster -> cluster.replaceAll(one -> one.filtered(conditions)));
        conditions.removeIf(one -> attributes.stream().anyMatch(one::isWithin));
    }

    /**
     * The smallest relation with some attributes. All are joined into one first if there is none,
     * or if their join is expected to be much smaller.
     */
    Subplan holderOf(List<String> attributes) {
        Estimate all = Subplan.joined(members());
        double input = Subplan.estimates(members()).stream().mapToDouble(Estimate::rows).sum();
        boolean cannotGrow = clusters.size() > 1 && all.sized() && all.maxRows() <= input;
        Optional<Subplan> holder =
                members().stream()
                        .filter(one -> one.attributes().containsAll(attributes))
                        .min(
                                Comparator.comparing((Subplan one) -> late.contains(one.node()))
                                        .thenComparingDouble(one -> probeOf(one).rows()))
                        .filter(
                                one ->
                                        !cannotGrow
                                                || all.rows()
                                                        >= Tuning.SELECTIVE_JOIN
                                                                * probeOf(one).rows());
        if (holder.isPresent()) {
            return holder.get();
        }
        Subplan joined = takeAll();
        add(joined);
        return joined;
    }

    /** Removes a relation, and returns its join with those that lie with it. */
    Subplan take(Subplan member) {
        List<Subplan> cluster = clusterOf(member);
        clusters.remove(cluster);
        return cluster.size() == 1
                ? member
                : Subplan.materialized(
                        member.isGrouped(),
                        Subplan.joined(cluster).withoutDegrees(),
                        needed(),
                        target -> new InnerJoin(cluster, List.of(), target).inPlace());
    }

    /** Removes all relations, and returns their join under the conditions that they can decide. */
    Subplan takeAll() {
        pushFiltersDown();
        Set<String> present = attributes();
        Set<String> needed = neededLater.get();
        conditions.stream()
                .filter(one -> !one.isWithin(present))
                .forEach(one -> needed.addAll(one.attributes()));
        Subplan first = members().get(0);
        Subplan all =
                isOneRelation()
                        ? first
                        : Subplan.materialized(
                                first.isGrouped(), Subplan.joined(members()), needed, this::plan);
        conditions.removeIf(one -> one.isWithin(present));
        clusters.clear();
        return all;
    }

    /** The plan of the whole join. */
    Subplan plan(Target target) {
        if (clusters.size() == 1 && !isOneRelation()) {
            pushFiltersDown();
            return new InnerJoin(members(), conditions(), target).summing(InnerJoin::inPlace);
        }
        for (List<Subplan> cluster : List.copyOf(clusters)) {
            add(take(cluster.get(0)));
        }
        Set<String> present = attributes();
        List<Condition> due = conditions.stream().filter(one -> one.isWithin(present)).toList();
        return Chooser.plan(new InnerJoin(members(), due, target));
    }

    private List<Subplan> clusterOf(Subplan member) {
        return clusters.stream()
                .filter(cluster -> cluster.contains(member))
                .findFirst()
                .orElseThrow();
    }

    private List<Subplan> members() {
        return clusters.stream().flatMap(List::stream).toList();
    }
}
