package io.flinkmpc.planner.optimize;

import io.flinkmpc.core.query.Role;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinSizes;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.logical.Body;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Plans a {@link Body}. At any time, the result so far is a {@link PendingJoin}. An outer, semi or
 * anti join changes only a relation of that which has all that it reads, and relations are joined
 * early only where none has. So outer joins share the rounds of the inner ones, and aggregates are
 * pushed below both.
 */
final class BodyPlanner {
    private final List<Subplan> scans;
    private final Body body;
    private final List<String> output;
    private final boolean asSet;
    private final AtomicInteger tags;
    private final PendingJoin pending = new PendingJoin(this::neededLater);
    private final Deque<Body.Branch> branches;

    /** The body's conditions, while they wait for its full joins, whose rows would escape them. */
    private final List<Condition> held;

    /**
     * Prepares the body of a query.
     *
     * @param output the attributes that may be asked of it
     */
    BodyPlanner(List<Subplan> scans, Body body, List<String> output) {
        this(scans, body, output, false, new AtomicInteger());
    }

    /** Also takes whether only the set of its tuples matters, and the numbers for outer joins. */
    private BodyPlanner(
            List<Subplan> scans,
            Body body,
            List<String> output,
            boolean asSet,
            AtomicInteger tags) {
        this.scans = scans;
        this.body = body;
        this.output = output;
        this.asSet = asSet;
        this.tags = tags;
        this.branches = new ArrayDeque<>(body.branches());
        this.held = new ArrayList<>(body.conditions());
    }

    Subplan plan(Target target) {
        Optional<OuterJoin> last = applyBranches();
        String reason = "its rows are filtered after the last join";
        if (last.isPresent()) {
            List<Condition> conditions = pending.conditions();
            return conditions.isEmpty()
                    ? last.get().union(target, conditions)
                    : target.unranked(reason, all -> last.get().union(all, conditions));
        }
        if (body.branches().isEmpty() || !pending.isOneRelation()) {
            return pending.plan(target);
        }
        Subplan only = pending.takeAll();
        return target.unranked(
                reason,
                all ->
                        all.summing(
                                only.isGrouped(), sum -> only.projected(sum.attributes(), false)));
    }

    /** The plan of a nested body, as a relation. */
    private Subplan relation() {
        applyBranches().ifPresent(this::addUnion);
        return pending.takeAll().keeping(output, false).partlySummed();
    }

    /** Returns the last branch if its result is all that is left, and is yet to be planned. */
    private Optional<OuterJoin> applyBranches() {
        for (int relation : body.relations()) {
            Subplan own = scans.get(relation).keeping(scans.get(relation).attributes(), asSet);
            // The choosers would sum a relation only after the branches have moved its tuples.
            pending.add(branches.isEmpty() ? own : own.partlySummed());
        }
        Optional<OuterJoin> unplanned = Optional.empty();
        while (!branches.isEmpty()) {
            unplanned.ifPresent(this::addUnion);
            unplanned = Optional.empty();
            releaseConditions();
            pending.pushFiltersDown();
            Role role = branches.element().role();
            if (role == Role.INNER) {
                addInner();
            } else if (role.filters()) {
                applySemiJoins();
            } else {
                unplanned = applyOuter();
            }
        }
        releaseConditions();
        if (unplanned.isPresent() && !pending.isEmpty()) {
            addUnion(unplanned.get());
            return Optional.empty();
        }
        return unplanned;
    }

    private void releaseConditions() {
        if (branches.stream().noneMatch(branch -> branch.role() == Role.FULL)) {
            pending.restrict(held);
            held.clear();
        }
    }

    private void addInner() {
        Subplan right = nextRight();
        pending.restrict(branches.remove().on());
        pending.add(right.withoutNulls(keyOf(right, pending.attributes())));
    }

    /** Applies the next semi or anti join, and those after it that read the same relation. */
    private void applySemiJoins() {
        Subplan left = pending.take(pending.holderOf(readByNext(pending.attributes())));
        Set<String> all = new HashSet<>(pending.attributes());
        all.addAll(left.attributes());
        List<SemiJoins.Request> requests = new ArrayList<>();
        do {
            Subplan right = nextRight(true, all);
            Body.Branch branch = branches.remove();
            List<String> key = keyOf(right, all);
            requests.add(
                    new SemiJoins.Request(
                            right.withoutNulls(key),
                            key,
                            branch.on(),
                            branch.role() == Role.EXISTS));
        } while (!branches.isEmpty()
                && branches.element().role().filters()
                && left.attributes().containsAll(readByNext(all)));
        pending.add(SemiJoins.plan(left, requests));
    }

    private Optional<OuterJoin> applyOuter() {
        Body.Branch branch = branches.element();
        List<String> read = readByNext(pending.attributes());
        Subplan right = nextRight();
        String tag = "_tag" + tags.getAndIncrement();
        Subplan left;
        if (branch.role() == Role.FULL) {
            left = pending.takeAll();
        } else {
            Subplan member = pending.holderOf(read);
            OuterJoin inPlace = new OuterJoin(branch, member, right, tag);
            // A broadcast join enumerates its results, so it must not grow by much.
            if (inPlace.matchesByKey() && fanOutIfBroadcast(member, right) <= Tuning.FEW_RESULTS) {
                OuterJoin.Sides sides = inPlace.asBroadcastJoin();
                pending.attach(member, sides.left(), sides.right());
                branches.remove();
                return Optional.empty();
            }
            left = pending.take(member);
        }
        OuterJoin join = new OuterJoin(branches.remove(), left, right, tag);
        if (!join.matchesByKey()) {
            return Optional.of(join);
        }
        OuterJoin.Sides sides = join.asInnerJoin();
        pending.add(sides.left());
        pending.addLate(sides.right());
        return Optional.empty();
    }

    /** Infinite if the right side is too large for that. */
    private double fanOutIfBroadcast(Subplan member, Subplan right) {
        Estimate probe = pending.probeOf(member);
        if (right.isSmallBeside(probe)) {
            return JoinSizes.presumedFanOut(member.estimate(), right.estimate());
        }
        return right.mayBroadcastTo(probe)
                ? JoinSizes.fanOut(member.estimate(), right.estimate(), right.workers())
                : Double.POSITIVE_INFINITY;
    }

    private void addUnion(OuterJoin join) {
        pending.add(join.materialized(pending.needed()));
    }

    /** The right side of the next branch, with what anything but that branch needs of it. */
    private Subplan nextRight() {
        Body.Branch branch = branches.remove();
        Set<String> needed = pending.needed();
        branches.addFirst(branch);
        return nextRight(asSet, needed);
    }

    private Subplan nextRight(boolean set, Set<String> needed) {
        Body.Branch branch = branches.element();
        List<String> wanted =
                Relation.concat(List.copyOf(needed), Condition.attributesOf(branch.on()));
        return new BodyPlanner(scans, branch.body(), wanted, set, tags).relation();
    }

    /** Those of some attributes that the next branch reads. */
    private List<String> readByNext(Set<String> present) {
        return branches.element()
                .mentions(Subplan.attributes(scans))
                .distinct()
                .filter(present::contains)
                .toList();
    }

    private static List<String> keyOf(Subplan right, Set<String> present) {
        return right.attributes().stream().filter(present::contains).toList();
    }

    /** The attributes that the output reads, or anything that is not yet in the pending join. */
    private Set<String> neededLater() {
        Set<String> needed = new HashSet<>(output);
        needed.addAll(Condition.attributesOf(held));
        branches.forEach(branch -> branch.mentions(Subplan.attributes(scans)).forEach(needed::add));
        return needed;
    }
}
