package io.flinkmpc.planner.optimize;

import io.flinkmpc.algorithms.outer.NullRow;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.NotNull;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.Body;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Plans one left or full join of two relations. Where the key alone decides what matches, a {@link
 * NullExtension} makes it an inner join. Otherwise it is the union of the inner join and of the
 * tuples with no match.
 *
 * @param left has the key, and all that the conditions read from outside the right
 * @param tag a name for one more attribute, which no other join has
 */
record OuterJoin(Body.Branch branch, Subplan left, Subplan right, String tag) {
    /** The two sides of an inner join that has the outer join's result. */
    record Sides(Subplan left, Subplan right) {}

    /** Whether no condition reads both sides, so that it can become an inner join. */
    boolean matchesByKey() {
        return branch.on().stream().allMatch(one -> one.isWithin(left.attributes()));
    }

    /** Gives the right side all keys of the left, and in a full join the left all of the right. */
    Sides asInnerJoin() {
        Sides sides = tagged();
        List<String> key = sides.left.sharedWith(sides.right);
        Subplan first =
                isFull()
                        ? withKeysOf(sides.right, sides.left, key, branch.othersAbsent())
                        : sides.left;
        // Degrees leave NULL out, which may be the hottest key.
        return new Sides(
                first.expecting(first.estimate().withoutDegreesOf(key)),
                withKeysOf(sides.left, sides.right, key, branch.absent()));
    }

    /** Broadcasts the right side of a left join. Each worker adds the keys of its own tuples. */
    Sides asBroadcastJoin() {
        Sides sides = tagged();
        List<String> key = sides.left.sharedWith(sides.right);
        Estimate build = sides.right.estimate();
        return new Sides(
                sides.left,
                sides.right
                        .expecting(build.withUnmatchedKeys(key, build))
                        .then(new Matching.AddMissingKeys(key, branch.absent(), true), sides.left));
    }

    /** The inner join and the tuples with no match, filtered by some conditions. */
    Subplan union(Target target, List<Condition> conditions) {
        return target.summing(
                left.isGrouped(),
                sum ->
                        Subplan.of(
                                new Matching.Union(),
                                matchedAndUnmatched(sum.before(conditions)),
                                sum.attributes(),
                                conditions,
                                estimate()));
    }

    /** The same, unfiltered and stored. */
    Subplan materialized(Set<String> needed) {
        return Subplan.materialized(
                left.isGrouped(), estimate(), needed, target -> union(target, List.of()));
    }

    private List<Subplan> matchedAndUnmatched(Target target) {
        Subplan matchable = right.withoutNulls(key());
        List<Subplan> rows = new ArrayList<>();
        rows.add(Chooser.plan(new InnerJoin(List.of(left, matchable), branch.on(), target)));
        rows.add(unmatched(left, matchable, branch.absent(), target));
        if (isFull()) {
            rows.add(unmatched(right, left.withoutNulls(key()), branch.othersAbsent(), target));
        }
        return rows;
    }

    private Subplan unmatched(Subplan own, Subplan other, NullRow nulls, Target target) {
        Subplan alone =
                SemiJoins.plan(
                        own, List.of(new SemiJoins.Request(other, key(), branch.on(), false)));
        return Subplan.of(
                new Matching.NullExtend(nulls),
                List.of(alone),
                target.attributes(),
                List.of(),
                alone.estimate());
    }

    private static Subplan withKeysOf(
            Subplan preserved, Subplan optional, List<String> key, NullRow nulls) {
        return optional.expecting(optional.estimate().withUnmatchedKeys(key, preserved.estimate()))
                .then(new Matching.AddMissingKeys(key, nulls, false), preserved);
    }

    private Estimate estimate() {
        return left.estimate()
                .join(right.estimate().withUnmatchedKeys(key(), left.estimate()))
                .withoutDegrees();
    }

    private List<String> key() {
        return left.sharedWith(right);
    }

    private boolean isFull() {
        return branch.role() == Role.FULL;
    }

    /**
     * Both sides, such that tuples match exactly if their keys are encoded alike. A tuple that can
     * match nothing is dropped or, if it must be kept, has a tag in its key that the other side
     * never has.
     */
    private Sides tagged() {
        Subplan matchable = isFull() ? right : right.withoutNulls(key());
        if (!isFull() && branch.on().isEmpty()) {
            return new Sides(left, matchable);
        }
        List<Condition> present = List.of(new NotNull(key()));
        return new Sides(
                tagged(left, Relation.concat(present, branch.on()), 1),
                tagged(matchable, present, 2));
    }

    private Subplan tagged(Subplan side, List<Condition> required, long mark) {
        return Subplan.of(
                new Matching.Tag(tag, mark),
                List.of(side),
                Relation.concat(List.of(tag), side.attributes()),
                required,
                side.estimate().with(tag, new Estimate.Values(1, 0)));
    }
}
