package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.core.bounds.Bound;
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
 * come from a {@code CountingSweep}.
 */
@Internal
public final class HierarchicalPlacement {
    /** The most relations: each heavy key has a statistic for every subset of them. */
    public static final int MOST_RELATIONS = 10;

    private final KeyNode top;
    private final List<Relation> relations;
    private final Map<KeyNode, KeyStatistics> statistics = new LinkedHashMap<>();
    private final GlobalSums sizes;
    private final List<Relation> placed = new ArrayList<>();

    /**
     * Adds the steps.
     *
     * @param reports whether this is the whole query, whose bound and branches the report shows
     */
    public HierarchicalPlacement(PlanBuilder plan, List<Relation> inputs, boolean reports) {
        top = KeyNode.top(inputs);
        relations = new ArrayList<>(inputs);
        top.children().forEach(root -> measure(plan, root, top));
        sizes = GlobalSums.sizes(plan, top.ending().stream().map(relations::get).toList());
        List<Table> reads = new ArrayList<>(Relation.tables(relations));
        reads.add(sizes.table());
        statistics.values().forEach(own -> reads.addAll(List.of(own.heavy(), own.buckets())));
        for (Relation relation : relations) {
            placed.add(
                    Relation.create(
                            plan,
                            Relation.concat(relation.payload(), List.of(Dispatch.CELL)),
                            Table.Route.SENT));
        }
        plan.step(
                "place heavy and light keys",
                reads,
                Relation.tables(placed),
                worker -> send(worker, reports));
    }

    /** Whether the join has one level of keys at the most. */
    public static boolean isFlat(List<Relation> relations) {
        return Relation.hypergraph(relations).isHierarchical()
                && KeyNode.top(relations).children().stream()
                        .allMatch(root -> root.children().isEmpty());
    }

    /**
     * The relations at their workers, each tuple with its cell. Their local joins are the result.
     */
    public List<Relation> placed() {
        return placed;
    }

    private KeyStatistics measure(PlanBuilder plan, KeyNode node, KeyNode parent) {
        List<KeyStatistics> children =
                node.children().stream().map(child -> measure(plan, child, node)).toList();
        KeyStatistics own = new KeyStatistics(plan, node, parent, children, relations);
        statistics.put(node, own);
        own.matched().forEach(relations::set);
        return own;
    }

    private void send(Worker worker, boolean reports) {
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
