package io.flinkmpc.planner;

import io.flinkmpc.algorithms.Destination;
import io.flinkmpc.algorithms.Joins;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Growth;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Builds a {@link JoinOrder} greedily: the join with the fewest results at most comes next. */
final class JoinOrders {
    /** A key with this fraction of a worker's share or less hashes evenly enough. */
    private static final double HARMLESS_KEY = 1.0 / 32;

    private final List<Estimate> inputs;
    private final int workers;
    private final boolean trusts;

    /** An order with its estimates, which are worked out once. */
    private record Node(JoinOrder order, Estimate result, List<String> routable) {}

    private record Pair(Node left, Node right, List<String> key, Estimate result) {
        int height() {
            return Math.max(left.order.height(), right.order.height());
        }
    }

    /** Takes whether a join may rely on the estimates, and not measure its keys. */
    JoinOrders(List<Estimate> inputs, int workers, boolean trusts) {
        this.inputs = inputs;
        this.workers = workers;
        this.trusts = trusts;
    }

    /** Adds guarded joins of relations of which nothing is known. */
    static void guarded(Joins joins, List<Relation> relations, Destination destination) {
        List<Estimate> unknown =
                relations.stream()
                        .map(relation -> Estimate.unknown("", relation.attributes()))
                        .toList();
        JoinOrder order =
                new JoinOrders(unknown, joins.plan().workers(), false).withoutBroadcasts();
        new Pipeline(joins, relations, unknown, destination, Growth.ANY).join(order);
    }

    JoinOrder withoutBroadcasts() {
        return over(IntStream.range(0, inputs.size())
                        .mapToObj(relation -> new JoinOrder.Leaf(relation, List.of()))
                        .toList())
                .orElseThrow();
    }

    /** Empty if two leaves meet only on attributes that their look-ups bring. */
    Optional<JoinOrder> over(List<JoinOrder.Leaf> leaves) {
        List<Node> open = new ArrayList<>();
        leaves.forEach(
                leaf ->
                        open.add(
                                new Node(
                                        leaf,
                                        leaf.estimate(inputs),
                                        leaf.travelling(inputs).attributes())));
        while (open.size() > 1) {
            Optional<Pair> best = bestPair(open);
            if (best.isEmpty()) {
                return Optional.empty();
            }
            List<String> key = best.get().key;
            List<Node> parts = new ArrayList<>(List.of(best.get().left, best.get().right));
            open.removeAll(parts);
            Estimate result = best.get().result;
            // Others that meet these on nothing but the same key share the round.
            for (Node other : List.copyOf(open)) {
                if (!key.isEmpty()
                        && other.routable.containsAll(key)
                        && key.containsAll(other.result.sharedWith(result))) {
                    parts.add(other);
                    open.remove(other);
                    result = result.join(other.result);
                }
            }
            JoinOrder stage =
                    new JoinOrder.Stage(
                            parts.stream().map(Node::order).toList(),
                            key,
                            guard(parts, key),
                            parts.stream().filter(part -> part.result.most(key) > 1).count() > 1);
            open.add(new Node(stage, result, result.attributes()));
        }
        return Optional.of(open.get(0).order);
    }

    /** Products come last. Among equals the lowest pair wins, which keeps the rounds few. */
    private Optional<Pair> bestPair(List<Node> open) {
        List<Pair> pairs = new ArrayList<>();
        boolean connected = false;
        for (int first = 0; first < open.size(); first++) {
            for (Node right : open.subList(first + 1, open.size())) {
                Node left = open.get(first);
                connected |= !left.result.sharedWith(right.result).isEmpty();
                List<String> key = left.routable.stream().filter(right.routable::contains).toList();
                if (!key.isEmpty()) {
                    pairs.add(new Pair(left, right, key, left.result.join(right.result)));
                }
            }
        }
        if (!connected) {
            List<Node> bySize =
                    open.stream()
                            .sorted(Comparator.comparingDouble(node -> node.result.rows()))
                            .toList();
            return Optional.of(
                    new Pair(
                            bySize.get(0),
                            bySize.get(1),
                            List.of(),
                            bySize.get(0).result.join(bySize.get(1).result)));
        }
        return pairs.stream()
                .min(
                        Comparator.comparing(JoinOrders::mayGrow)
                                .thenComparingDouble(pair -> pair.result.rows())
                                .thenComparingInt(Pair::height));
    }

    private static boolean mayGrow(Pair pair) {
        return pair.result.mayOutgrow(List.of(pair.left.result, pair.right.result));
    }

    private JoinOrder.Guard guard(List<Node> parts, List<String> key) {
        return trusts && isHarmless(parts, key) ? JoinOrder.Guard.NONE : JoinOrder.Guard.MEASURED;
    }

    /** Whether no key can have many tuples or many results. */
    private boolean isHarmless(List<Node> parts, List<String> key) {
        double tuples = 0;
        double ofOneKey = 0;
        double results = 1;
        for (Node part : parts) {
            Estimate travelling = part.order.travelling(inputs);
            tuples += travelling.rows();
            ofOneKey += travelling.most(key);
            results *= part.result.most(key);
        }
        return results <= Costs.harmlessResults(workers)
                && ofOneKey <= Math.max(Costs.FEW_RESULTS / 2, HARMLESS_KEY * tuples / workers);
    }
}
