package io.flinkmpc.planner.optimize;

import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Builds a {@link JoinOrder} greedily: the join with the fewest results comes next. */
final class GreedyOrder {
    private final List<Estimate> inputs;
    private final int workers;
    private final boolean mayHash;

    /**
     * An order with its estimate, which is worked out once.
     *
     * @param routable the attributes that it can be shuffled by
     */
    private record Node(JoinOrder order, Estimate result, List<String> routable) {}

    private record Pair(Node left, Node right, List<String> key, Estimate result) {
        Pair(Node left, Node right, List<String> key) {
            this(left, right, key, left.result.join(right.result));
        }

        int height() {
            return Math.max(left.order.height(), right.order.height());
        }

        boolean mayGrow() {
            return result.mayOutgrow(List.of(left.result, right.result));
        }
    }

    /** Takes whether a join may go without skew handling where the estimates rule skew out. */
    GreedyOrder(List<Estimate> inputs, int workers, boolean mayHash) {
        this.inputs = inputs;
        this.workers = workers;
        this.mayHash = mayHash;
    }

    /** An order that broadcasts nothing, and handles skew in every join. */
    static JoinOrder ofSkewJoins(List<Estimate> inputs, int workers) {
        List<JoinOrder.Leaf> leaves =
                IntStream.range(0, inputs.size())
                        .mapToObj(relation -> new JoinOrder.Leaf(relation, List.of()))
                        .toList();
        return new GreedyOrder(inputs, workers, false).over(leaves).orElseThrow();
    }

    /** Empty if two leaves meet only on attributes that their build sides bring. */
    Optional<JoinOrder> over(List<JoinOrder.Leaf> leaves) {
        List<Node> open = new ArrayList<>();
        for (JoinOrder.Leaf leaf : leaves) {
            open.add(new Node(leaf, leaf.estimate(inputs), leaf.shuffled(inputs).attributes()));
        }
        while (open.size() > 1) {
            Optional<Pair> best = bestPair(open);
            if (best.isEmpty()) {
                return Optional.empty();
            }
            List<String> key = best.get().key;
            List<Node> sides = new ArrayList<>(List.of(best.get().left, best.get().right));
            open.removeAll(sides);
            Estimate result = best.get().result;
            // Others that meet these on nothing but the same key share the round.
            for (Node other : List.copyOf(open)) {
                if (!key.isEmpty()
                        && other.routable.containsAll(key)
                        && key.containsAll(other.result.sharedWith(result))) {
                    sides.add(other);
                    open.remove(other);
                    result = result.join(other.result);
                }
            }
            JoinOrder join =
                    new JoinOrder.OnKey(
                            sides.stream().map(Node::order).toList(),
                            key,
                            !mayHash || !hashesEvenly(sides, key),
                            sides.stream().filter(side -> side.result.maxDegree(key) > 1).count()
                                    > 1);
            open.add(new Node(join, result, result.attributes()));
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
                    pairs.add(new Pair(left, right, key));
                }
            }
        }
        if (!connected) {
            List<Node> bySize =
                    open.stream()
                            .sorted(Comparator.comparingDouble(node -> node.result.rows()))
                            .toList();
            return Optional.of(new Pair(bySize.get(0), bySize.get(1), List.of()));
        }
        return pairs.stream()
                .min(
                        Comparator.comparing(Pair::mayGrow)
                                .thenComparingDouble(pair -> pair.result.rows())
                                .thenComparingInt(Pair::height));
    }

    private boolean hashesEvenly(List<Node> sides, List<String> key) {
        List<Estimate> shuffled = sides.stream().map(side -> side.order.shuffled(inputs)).toList();
        return CostModel.of(shuffled, workers)
                .hashesEvenly(
                        shuffled.stream().mapToDouble(side -> side.maxDegree(key)).sum(),
                        sides.stream()
                                .mapToDouble(side -> side.result.maxDegree(key))
                                .reduce(1, (x, y) -> x * y));
    }
}
