package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.outer.Completion;
import io.flinkmpc.algorithms.outer.Padding;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.NotNull;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Plans one left or full join of two relations.
 *
 * <p>Where the key alone decides what matches, a {@link Completion} makes it an inner join.
 * Otherwise it is the inner join and, beside it, the tuples with no match.
 */
final class OuterJoin {
    private final Joins joins;
    private final PlanBuilder plan;
    private final InnerJoins inner;
    private final Body.Branch branch;
    private final Subresult left;
    private final Subresult right;
    private final List<String> key;

    /** The two sides of an inner join that has the outer join's result. */
    record Completed(Subresult left, Subresult right) {}

    /** The left side has the key, and all that the conditions read from outside the right. */
    OuterJoin(Joins joins, InnerJoins inner, Body.Branch branch, Subresult left, Subresult right) {
        this.joins = joins;
        this.plan = joins.plan();
        this.inner = inner;
        this.branch = branch;
        this.left = left;
        this.right = right;
        this.key = left.relation().sharedWith(right.relation());
    }

    /** Whether no condition reads both sides, so that it can be completed. */
    boolean matchesByKey() {
        return branch.on().stream().allMatch(one -> one.isWithin(left.attributes()));
    }

    /** Completes the right side for all of the left, and the left too in a full join. */
    Completed complete() {
        Completed sides = tagged();
        List<String> whole = sides.left.relation().sharedWith(sides.right.relation());
        Completion completion = new Completion(joins, whole);
        Relation first = sides.left.relation();
        Relation second = sides.right.relation();
        Estimate one = sides.left.estimate();
        Estimate other = sides.right.estimate();
        // Degrees leave NULL out, which may be the hottest key.
        return new Completed(
                isFull()
                        ? new Subresult(
                                completion.of(second, first, branch.othersAbsent()),
                                one.completed(whole, other).withoutDegreesOf(whole))
                        : new Subresult(first, one.withoutDegreesOf(whole)),
                new Subresult(
                        completion.of(first, second, branch.absent()),
                        other.completed(whole, one)));
    }

    /** Completes the right side of a left join at each worker, for the tuples that it has. */
    Completed completeByBroadcast() {
        Completed sides = tagged();
        Relation first = sides.left.relation();
        Relation second = sides.right.relation();
        List<String> whole = first.sharedWith(second);
        return new Completed(
                sides.left,
                new Subresult(
                        new Completion(joins, whole).byBroadcast(first, second, branch.absent()),
                        sides.right.estimate().completed(whole, sides.right.estimate())));
    }

    /** What is believed of the result. */
    Estimate estimate() {
        return left.estimate()
                .join(right.estimate().completed(key, left.estimate()))
                .withoutDegrees();
    }

    /** Writes the inner join, and the tuples with no match. */
    void unite(Destination destination) {
        joins.summing(
                destination,
                into -> {
                    Subresult matchable = right.withoutNulls(plan, key);
                    ConditionalJoins.join(
                            joins, inner, List.of(left, matchable), branch.on(), into);
                    addUnmatched(left, matchable, branch.absent(), into);
                    if (isFull()) {
                        addUnmatched(
                                right, left.withoutNulls(plan, key), branch.othersAbsent(), into);
                    }
                });
    }

    private void addUnmatched(Subresult own, Subresult other, Padding padding, Destination into) {
        Matches.Question none = new Matches.Question(other, key, branch.on(), false);
        Relation unmatched = new Matches(plan, inner).filter(own, List.of(none)).relation();
        into.copy(
                plan,
                unmatched.table(),
                page -> padding.pad(joins, page, unmatched.columns(), into.columns()));
    }

    private boolean isFull() {
        return branch.role() == Role.FULL;
    }

    /**
     * Both sides, such that tuples match exactly if their keys are encoded alike. A tuple that can
     * match nothing is dropped or, if it must be kept, has a tag in its key that the other side
     * never has.
     */
    private Completed tagged() {
        if (!isFull() && branch.on().isEmpty()) {
            return new Completed(left, right.withoutNulls(plan, key));
        }
        String tag = "_tag" + right.relation().table().id();
        List<Condition> present = List.of(new NotNull(key));
        return new Completed(
                tagged(
                        left,
                        tag,
                        Stream.concat(present.stream(), branch.on().stream()).toList(),
                        1),
                tagged(isFull() ? right : right.withoutNulls(plan, key), tag, present, 2));
    }

    private Subresult tagged(Subresult side, String tag, List<Condition> required, long mark) {
        List<Label> columns = side.relation().columns();
        Relation relation =
                side.relation()
                        .map(
                                plan,
                                Label.concat(List.of(tag), columns),
                                page -> {
                                    boolean[] passes = Condition.passes(page, columns, required);
                                    long[] tags = new long[passes.length];
                                    Arrays.setAll(tags, row -> passes[row] ? 0 : mark);
                                    return new Page(page.rows(), Column.ofWords(tags)).with(page);
                                });
        return new Subresult(relation, side.estimate().with(tag, new Estimate.Values(1, 0)));
    }
}
