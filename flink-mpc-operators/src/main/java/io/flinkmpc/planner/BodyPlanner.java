package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Plans a {@link Body}. At any time, the result so far is the inner join of some {@link Parts}. A
 * branch changes only a part that has all that it reads, and parts are joined early only where none
 * has. So outer joins share the rounds of the inner ones, and aggregates are pushed below both.
 */
final class BodyPlanner {
    private final Joins joins;
    private final InnerJoins inner;
    private final List<Subresult> inputs;
    private final Body body;
    private final List<String> output;
    private final Parts parts;
    private final Deque<Body.Branch> branches;

    /** The body's conditions, while they wait for its full joins, whose rows would escape them. */
    private final List<Condition> held;

    /**
     * Prepares a body.
     *
     * @param inputs all relations of the problem
     * @param output the attributes that may be asked of it
     */
    BodyPlanner(
            Joins joins, InnerJoins inner, List<Subresult> inputs, Body body, List<String> output) {
        this.joins = joins;
        this.inner = inner;
        this.inputs = inputs;
        this.body = body;
        this.output = output;
        this.parts = new Parts(joins, inner, this::neededLater);
        this.branches = new ArrayDeque<>(body.branches());
        this.held = new ArrayList<>(body.conditions());
    }

    /** Adds the steps. In a grouped query the destination gets each group once, unless it sums. */
    void into(Destination destination) {
        Optional<OuterJoin> last = applyBranches();
        boolean onlyFiltered =
                last.isPresent() ? !parts.conditions().isEmpty() : parts.isOneRelation();
        if (onlyFiltered && !body.branches().isEmpty()) {
            TopK.remarkListed(inner, destination, "its rows are filtered after the last join");
        }
        if (last.isPresent()) {
            joins.summing(destination, into -> last.get().unite(into.filtered(parts.conditions())));
        } else if (body.branches().isEmpty()) {
            parts.joinInto(destination);
        } else {
            parts.emitInto(destination);
        }
    }

    /** Adds the steps, for a relation of its own. */
    private Subresult solve() {
        applyBranches().ifPresent(this::addUnited);
        return parts.takeAll().keeping(joins, output).partlySummed(joins);
    }

    /** Returns the last branch if its result is all that is left, and is yet to be written. */
    private Optional<OuterJoin> applyBranches() {
        for (int relation : body.relations()) {
            Subresult input = inputs.get(relation);
            Subresult own = input.keeping(joins, input.attributes());
            // Later steps would sum a relation only after its tuples have been looked up.
            parts.add(branches.isEmpty() ? own : own.partlySummed(joins));
        }
        Optional<OuterJoin> unwritten = Optional.empty();
        while (!branches.isEmpty()) {
            unwritten.ifPresent(this::addUnited);
            unwritten = Optional.empty();
            releaseConditions();
            parts.filterSingles();
            Role role = branches.element().role();
            if (role == Role.INNER) {
                addInner();
            } else if (role.filters()) {
                applyFilters();
            } else {
                unwritten = applyOuter();
            }
        }
        releaseConditions();
        if (unwritten.isPresent() && !parts.isEmpty()) {
            addUnited(unwritten.get());
            return Optional.empty();
        }
        return unwritten;
    }

    private void releaseConditions() {
        if (branches.stream().noneMatch(branch -> branch.role() == Role.FULL)) {
            parts.restrict(held);
            held.clear();
        }
    }

    private void addInner() {
        Subresult right = solveNext(joins);
        parts.restrict(branches.remove().on());
        parts.add(right.withoutNulls(joins.plan(), keyOf(right, parts.attributes())));
    }

    /**
     * Applies the next semi-join or anti join, and those after it that the same part can answer.
     */
    private void applyFilters() {
        Matches matches = new Matches(joins.plan(), inner);
        Subresult host = parts.take(parts.hostOf(readByNext(parts.attributes())));
        Set<String> all = new HashSet<>(parts.attributes());
        all.addAll(host.attributes());
        List<Matches.Question> questions = new ArrayList<>();
        do {
            Subresult right = solveNext(matches.sets(), all);
            Body.Branch branch = branches.remove();
            List<String> key = keyOf(right, all);
            questions.add(
                    new Matches.Question(
                            right.withoutNulls(joins.plan(), key),
                            key,
                            branch.on(),
                            branch.role() == Role.EXISTS));
        } while (!branches.isEmpty()
                && branches.element().role().filters()
                && host.attributes().containsAll(readByNext(all)));
        parts.add(matches.filter(host, questions));
    }

    private Optional<OuterJoin> applyOuter() {
        Body.Branch branch = branches.element();
        List<String> read = readByNext(parts.attributes());
        Subresult right = solveNext(joins);
        Subresult host;
        if (branch.role() == Role.FULL) {
            host = parts.takeAll();
        } else {
            Subresult member = parts.hostOf(read);
            OuterJoin beside = new OuterJoin(joins, inner, branch, member, right);
            int workers = joins.plan().workers();
            // The join with a broadcast is listed, so it must not grow by much.
            if (beside.matchesByKey()
                    && right.isSmallBeside(parts.dealtWith(member), workers)
                    && PipelineSearch.fanOut(member.estimate(), right.estimate(), workers)
                            <= Costs.FEW_RESULTS) {
                OuterJoin.Completed sides = beside.completeByBroadcast();
                parts.attach(member, sides.left(), sides.right());
                branches.remove();
                return Optional.empty();
            }
            host = parts.take(member);
        }
        OuterJoin join = new OuterJoin(joins, inner, branches.remove(), host, right);
        if (!join.matchesByKey()) {
            return Optional.of(join);
        }
        OuterJoin.Completed sides = join.complete();
        parts.add(sides.left());
        parts.addCompleted(sides.right());
        return Optional.empty();
    }

    private void addUnited(OuterJoin join) {
        inner.rationale().noteStoredJoin();
        parts.add(Subresult.written(joins, join.estimate(), parts.needed(), join::unite));
    }

    private Subresult solveNext(Joins own) {
        Body.Branch branch = branches.remove();
        Set<String> needed = parts.needed();
        branches.addFirst(branch);
        return solveNext(own, needed);
    }

    private Subresult solveNext(Joins own, Set<String> needed) {
        Body.Branch branch = branches.element();
        List<String> wanted =
                Relation.concat(List.copyOf(needed), Condition.attributesOf(branch.on()));
        Subresult right = new BodyPlanner(own, inner, inputs, branch.body(), wanted).solve();
        inner.rationale().mention(branch.role(), right.estimate().name());
        return right;
    }

    /** Those of some attributes that the next branch reads. */
    private List<String> readByNext(Set<String> present) {
        return branches.element()
                .mentions(Subresult.attributes(inputs))
                .distinct()
                .filter(present::contains)
                .toList();
    }

    private static List<String> keyOf(Subresult right, Set<String> present) {
        return right.attributes().stream().filter(present::contains).toList();
    }

    /** The attributes that the output, or anything that the parts do not know of yet, reads. */
    private Set<String> neededLater() {
        Set<String> needed = new HashSet<>(output);
        needed.addAll(Condition.attributesOf(held));
        branches.forEach(
                branch -> branch.mentions(Subresult.attributes(inputs)).forEach(needed::add));
        return needed;
    }
}
