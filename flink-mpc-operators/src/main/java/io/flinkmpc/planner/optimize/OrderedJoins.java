package io.flinkmpc.planner.optimize;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.rounds.Growth;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Turns a {@link JoinOrder} into broadcast, hash and skew joins.
 *
 * @param intermediates how large the intermediate results can be
 */
record OrderedJoins(InnerJoin join, Growth intermediates) {
    /**
     * The plan of an order that a search chose, and whose intermediate results are therefore small.
     *
     * @param sumsFirst as in {@link Join.Broadcast}, for an order that is no more than that
     */
    static Subplan chosen(InnerJoin join, OrderSearch.Priced best, boolean sumsFirst) {
        if (best.order() instanceof JoinOrder.Leaf leaf) {
            List<Subplan> sides = new ArrayList<>(join.inputs());
            leaf.builds().forEach(build -> sides.set(build, sides.get(build).broadcast()));
            Growth growth = leaf.grows(join.estimates()) ? Growth.ANY : Growth.NONE;
            Estimate result = leaf.estimate(join.estimates()).keeping(join.output());
            return Subplan.of(
                            new Join.Broadcast(growth, sumsFirst),
                            sides,
                            join.output(),
                            join.conditions(),
                            result)
                    .costing(best.cost());
        }
        // The optimal join on one key makes the plan optimal only if all its results are needed.
        boolean needsEveryResult =
                join.conditions().isEmpty()
                        && (!join.isGrouped() || join.elimination().leavesOnlyOutput());
        return new OrderedJoins(join, Growth.LIKE_THE_INPUT)
                .plan(best.order(), needsEveryResult ? Method.INSTANCE_OPTIMAL : Method.BINARY)
                .costing(best.cost());
    }

    /**
     * The plan of an order with at least one join on a key.
     *
     * @param ifOnOneKey what the report calls it if it is one skew join of all relations
     */
    Subplan plan(JoinOrder order, Method ifOnOneKey) {
        JoinOrder.OnKey last = (JoinOrder.OnKey) order;
        boolean joinsAll = last.sides().size() == join.inputs().size();
        Growth growth = last.grows() ? Growth.ANY : Growth.NONE;
        Join operator =
                last.handlesSkew() && joinsAll
                        ? new Join.Skew(last.key(), growth, true, ifOnOneKey)
                        : operator(last, growth);
        return node(last, operator, last.sides().stream().map(this::side).toList(), join.output());
    }

    private Subplan side(JoinOrder order) {
        if (order instanceof JoinOrder.OnKey inner) {
            Join operator = operator(inner, inner.grows() ? intermediates : Growth.NONE);
            return node(
                    inner,
                    operator,
                    inner.sides().stream().map(this::side).toList(),
                    keptOf(inner));
        }
        List<Subplan> sides = new ArrayList<>();
        for (Subplan input : JoinShape.pick(join.inputs(), order.relations())) {
            sides.add(sides.isEmpty() ? input : input.broadcast());
        }
        return sides.size() == 1
                ? sides.get(0)
                : node(order, new Join.Broadcast(Growth.NONE, false), sides, attributesOf(order));
    }

    private static Join operator(JoinOrder.OnKey order, Growth growth) {
        return order.handlesSkew()
                ? new Join.Skew(order.key(), growth, false, Method.BINARY)
                : new Join.Hash(order.key(), growth);
    }

    /** The joins of an order share their rounds, so they have no price of their own. */
    private Subplan node(JoinOrder order, Join operator, List<Subplan> sides, List<String> kept) {
        Estimate result = order.estimate(join.estimates()).keeping(kept);
        return Subplan.of(operator, sides, kept, join.conditions(), result).costing(Cost.NONE);
    }

    /** The attributes that the output, later joins or the conditions that are left will read. */
    private List<String> keptOf(JoinOrder order) {
        List<String> present = attributesOf(order);
        Set<String> needed = order.needed(join.estimates(), join.output());
        join.conditions().stream()
                .filter(condition -> !condition.isWithin(present))
                .forEach(condition -> needed.addAll(condition.attributes()));
        return present.stream().filter(needed::contains).toList();
    }

    private List<String> attributesOf(JoinOrder order) {
        return JoinShape.pick(join.attributes(), order.relations()).stream()
                .flatMap(List::stream)
                .distinct()
                .toList();
    }
}
