package io.flinkmpc.planner.lower;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.algorithms.outer.MatchFilter;
import io.flinkmpc.algorithms.outer.NullExtension;
import io.flinkmpc.algorithms.outer.Witnesses;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.RuntimeFilter;
import io.flinkmpc.primitives.SemiJoin;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Lowers each {@link Matching} operator. */
final class MatchingSteps {
    private final Lowering lowering;

    /** By the two sides of an outer join. Those of a full join send their keys only once. */
    private final Map<Set<Relation>, NullExtension> extensions = new HashMap<>();

    MatchingSteps(Lowering lowering) {
        this.lowering = lowering;
    }

    Relation relation(PlanNode node) {
        PlanBuilder plan = lowering.plan();
        List<Relation> inputs = lowering.relations(node.inputs());
        Relation first = inputs.get(0);
        if (node.operator() instanceof Matching.SemiJoin semi) {
            List<Relation> rights = inputs.subList(1, inputs.size());
            Witnesses only = semi.tests().get(0);
            return switch (semi.distribution()) {
                case BY_KEY -> MatchFilter.byKey(plan, first, rights, semi.tests());
                case BROADCAST -> MatchFilter.byBroadcast(plan, first, rights.get(0), only);
                case LOCAL -> MatchFilter.locally(plan, first, rights.get(0), only);
            };
        } else if (node.operator() instanceof Matching.RuntimeFilter filter) {
            return RuntimeFilter.of(plan, first, inputs.subList(1, inputs.size()), filter.keys());
        } else if (node.operator() instanceof Matching.RemoveDangling) {
            return SemiJoin.of(plan, first, inputs.get(1));
        } else if (node.operator() instanceof Matching.Tag tag) {
            List<Label> columns = Label.concat(List.of(tag.attribute()), first.columns());
            return first.map(plan, columns, page -> tagged(page, first, node, tag.mark()));
        } else if (node.operator() instanceof Matching.AddMissingKeys add) {
            NullExtension extension =
                    extensions.computeIfAbsent(
                            Set.copyOf(inputs),
                            unused -> new NullExtension(lowering.joins(node), add.key()));
            return add.broadcasts()
                    ? extension.byBroadcast(inputs.get(1), first, add.nulls())
                    : extension.of(inputs.get(1), first, add.nulls());
        }
        throw Lowering.unexpected(node);
    }

    void write(PlanNode node, Destination destination) {
        if (node.operator() instanceof Matching.Union) {
            Destination filtered = destination.filtered(node.conditions());
            node.inputs().forEach(input -> lowering.write(input, filtered));
        } else if (node.operator() instanceof Matching.NullExtend extend) {
            Joins joins = lowering.joins(node);
            Relation unmatched = lowering.relation(node.input());
            destination.copy(
                    joins.plan(),
                    unmatched.table(),
                    page ->
                            extend.nulls()
                                    .extend(
                                            joins,
                                            page,
                                            unmatched.columns(),
                                            destination.columns()));
        } else {
            throw Lowering.unexpected(node);
        }
    }

    private static Page tagged(Page page, Relation of, PlanNode node, long mark) {
        boolean[] passes = Condition.passes(page, of.columns(), node.conditions());
        long[] tags = new long[passes.length];
        Arrays.setAll(tags, row -> passes[row] ? 0 : mark);
        return new Page(page.rows(), Column.ofWords(tags)).with(page);
    }
}
