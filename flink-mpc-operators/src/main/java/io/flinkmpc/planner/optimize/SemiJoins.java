package io.flinkmpc.planner.optimize;

import static io.flinkmpc.planner.plan.Matching.Distribution.BROADCAST;
import static io.flinkmpc.planner.plan.Matching.Distribution.BY_KEY;
import static io.flinkmpc.planner.plan.Matching.Distribution.LOCAL;

import io.flinkmpc.algorithms.outer.Witnesses;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Plans the search for the tuples of a relation that have a match in another, or have none. */
final class SemiJoins {
    private SemiJoins() {}

    /**
     * One semi or anti join.
     *
     * @param right has no NULL in the key, unless the other side has none
     * @param on further conditions for a match
     * @param wanted whether the tuples with a match are kept, or those without
     */
    record Request(Subplan right, List<String> key, List<Condition> on, boolean wanted) {}

    /** A right side, and how tuples are tested against it. */
    private record Side(Subplan right, Witnesses test) {}

    /** The tuples that pass all requests. Those on the same key share their rounds. */
    static Subplan plan(Subplan left, List<Request> requests) {
        Map<List<String>, List<Side>> byKey = new LinkedHashMap<>();
        List<Request> small = new ArrayList<>();
        for (Request asked : requests) {
            Request request = narrowed(left, asked);
            if (isSmall(request, left)) {
                small.add(request);
            } else {
                Side side = direct(left, request).orElseGet(() -> joined(left, request, false));
                byKey.computeIfAbsent(side.test.key(), unused -> new ArrayList<>()).add(side);
            }
        }
        Subplan result = left;
        for (List<Side> sides : byKey.values()) {
            result = semiJoin(result, BY_KEY, sides);
        }
        for (Request request : small) {
            Subplan before = result;
            Optional<Side> direct = direct(before, request);
            Side side = direct.orElseGet(() -> joined(before, request, true));
            result = semiJoin(before, direct.isPresent() ? BROADCAST : LOCAL, List.of(side));
        }
        return result;
    }

    private static Subplan semiJoin(
            Subplan left, Matching.Distribution distribution, List<Side> sides) {
        return left.then(
                new Matching.SemiJoin(distribution, sides.stream().map(Side::test).toList()),
                sides.stream().map(Side::right).toArray(Subplan[]::new));
    }

    /** The same request, of a right side with no more than it needs. */
    private static Request narrowed(Subplan left, Request request) {
        Subplan right = request.right.filtered(request.on);
        List<Condition> open =
                request.on.stream().filter(one -> !one.isWithin(right.attributes())).toList();
        List<String> key = left.attributes().stream().filter(request.key::contains).toList();
        return new Request(
                right.keeping(Relation.concat(key, Condition.attributesOf(open)), true),
                key,
                open,
                request.wanted);
    }

    private static boolean isSmall(Request request, Subplan left) {
        Estimate right = request.right.estimate();
        Estimate sent =
                direct(left, request).isPresent()
                        ? right.keeping(request.key).partlySummed(left.workers())
                        : right;
        return CostModel.mayBroadcast(sent, left.estimate(), left.workers())
                || request.right.expecting(sent).isSmallBeside(left.estimate());
    }

    /** The right side as it is, where its keys and extremes say all. */
    private static Optional<Side> direct(Subplan left, Request request) {
        List<Condition> own =
                request.on.stream().filter(one -> one.isWithin(left.attributes())).toList();
        List<Condition> across = request.on.stream().filter(one -> !own.contains(one)).toList();
        OrderCondition comparison =
                OrderCondition.among(across).stream()
                        .filter(one -> Witnesses.decide(one.operator()))
                        .map(one -> one.seenFrom(request.right.attributes()))
                        .findFirst()
                        .orElse(null);
        return across.size() == (comparison == null ? 0 : 1)
                ? Optional.of(
                        new Side(
                                request.right,
                                new Witnesses(request.key, request.wanted, comparison, own)))
                : Optional.empty();
    }

    /**
     * Whether a tuple matches depends only on the attributes that the request reads. So those are
     * joined with the right side, as a set, and the tuples are tested against the result.
     */
    private static Side joined(Subplan left, Request request, boolean broadcasts) {
        List<String> read = Relation.concat(request.key, Condition.attributesOf(request.on));
        Subplan asking = left.keeping(read, true);
        List<Subplan> sides =
                broadcasts
                        ? List.of(asking.filtered(request.on), request.right.broadcast())
                        : List.of(asking, request.right);
        Function<InnerJoin, Subplan> planner = broadcasts ? InnerJoin::inPlace : Chooser::plan;
        Function<Target, Subplan> join =
                into -> planner.apply(new InnerJoin(sides, request.on, into));
        return new Side(
                Subplan.materialized(true, asking.estimate(), read, join),
                new Witnesses(asking.attributes(), request.wanted, null, List.of()));
    }
}
