package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.core.bounds.Bound;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.primitives.GlobalSums;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * The steps that bring the tuples of a hierarchical join to their cells, with load O(IN/p +
 * L_instance). They take two rounds and one more for each level of keys.
 *
 * <p>With one level of keys, dangling tuples are dropped on the way. With more, the relations must
 * come from a {@code SemiJoinReduction}.
 */
@Internal
public final class HierarchicalPlacement {
    /** The most relations: each heavy key has a statistic for every subset of them. */
    public static final int MOST_RELATIONS = 10;

    private final KeyNode top;

    /** Each relation as the steps so far have left it. */
    private final List<Relation> relations;

    private final Map<KeyNode, KeyStatistics> statistics = new LinkedHashMap<>();

    private HierarchicalPlacement(List<Relation> inputs) {
        top = KeyNode.top(Relation.hypergraph(inputs));
        relations = new ArrayList<>(inputs);
    }

    /**
     * Adds the steps, and returns the relations at their workers, each tuple with its cell. Their
     * local joins are the result.
     *
     * @param reports whether this is the whole query, whose bound and branches the report shows
     */
    public static List<Relation> place(PlanBuilder plan, List<Relation> inputs, boolean reports) {
        return new HierarchicalPlacement(inputs).addSteps(plan, reports);
    }

    private List<Relation> addSteps(PlanBuilder plan, boolean reports) {
        top.children().forEach(root -> measure(plan, root, top));
        GlobalSums sizes =
                GlobalSums.sizes(plan, top.ending().stream().map(relations::get).toList());
        List<Table> reads = new ArrayList<>(Relation.tables(relations));
        reads.add(sizes.table());
        statistics.values().forEach(own -> reads.addAll(List.of(own.heavy(), own.buckets())));
        List<Relation> placed =
                relations.stream()
                        .map(
                                relation ->
                                        Relation.create(
                                                plan,
                                                Relation.concat(
                                                        relation.payload(), List.of(Dispatch.CELL)),
                                                Table.Route.SENT))
                        .toList();
        plan.step(
                "place heavy and light keys",
                reads,
                Relation.tables(placed),
                worker -> send(worker, sizes, placed, reports));
        return placed;
    }

    /** Whether the join has one level of keys at the most. */
    public static boolean isFlat(Hypergraph graph) {
        return graph.isHierarchical()
                && KeyNode.top(graph).children().stream()
                        .allMatch(root -> root.children().isEmpty());
    }

    private KeyStatistics measure(PlanBuilder plan, KeyNode node, KeyNode parent) {
        List<KeyStatistics> children =
                node.children().stream().map(child -> measure(plan, child, node)).toList();
        KeyStatistics own = KeyStatistics.of(plan, node, parent, children, relations);
        statistics.put(node, own);
        own.matched().forEach(relations::set);
        return own;
    }

    private void send(Worker worker, GlobalSums sizes, List<Relation> placed, boolean reports) {
        Layout layout =
                worker.derive(
                        this,
                        Layout.class,
                        () ->
                                new Layout(
                                        new InstanceTree(
                                                worker, top, statistics, sizes.read(worker)),
                                        worker.count()));
        if (reports && worker.index() == 0) {
            worker.facts()
                    .add(Facts.BOUND + Bound.INSTANCE.key(), layout.instanceBound(worker.count()));
        }
        for (int index = 0; index < relations.size() && !layout.isEmpty(); index++) {
            Relation relation = relations.get(index);
            Dispatch dispatch =
                    new Dispatch(worker.send(placed.get(index).table()), layout.workerOfCell());
            Router router =
                    new Router(
                            layout,
                            relation,
                            top.pathTo(index),
                            layout.route(index),
                            worker,
                            dispatch);
            worker.read(relation.table()).forEach(router);
            if (reports) {
                router.report(!top.ending().isEmpty() || top.children().size() > 1);
            }
        }
    }
}
