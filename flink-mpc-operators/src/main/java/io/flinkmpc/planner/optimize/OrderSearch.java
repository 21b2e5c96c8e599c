package io.flinkmpc.planner.optimize;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.planner.cost.Cost;
import io.flinkmpc.planner.cost.CostModel;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.planner.cost.JoinSizes;
import io.flinkmpc.planner.cost.Tuning;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for a {@link JoinOrder} that the estimates show to be safe: small relations are broadcast,
 * and the large ones are joined on one key after another, with no intermediate result much larger
 * than the input. It tries a few numbers of broadcast relations, the smallest first.
 */
final class OrderSearch {
    private final List<Estimate> inputs;
    private final List<String> output;
    private final Goal goal;
    private final CostModel costs;
    private final Hypergraph graph;

    /** An order with its price. */
    record Priced(JoinOrder order, Cost cost) {}

    /** What becomes of the results. */
    enum Goal {
        /** They leave the job, or are summed where no more can be summed before the join. */
        ENUMERATED,
        /** They are summed, and a worker that has all it needs can sum before it joins. */
        SUMMED_EARLY,
        /** They are summed, but need no exchange if the inputs are summed first. */
        SUMMED_IF_FEW
    }

    private record Attachment(int build, int probe) {}

    private OrderSearch(InnerJoin join, Goal goal) {
        this.inputs = join.estimates();
        this.output = join.output();
        this.goal = goal;
        this.costs = join.costs();
        this.graph = Estimate.hypergraph(inputs);
    }

    /** The cheapest order that meets the guarantees, or whose risk is worth taking. */
    static Optional<Priced> best(InnerJoin join, Goal goal) {
        return new OrderSearch(join, goal).search();
    }

    private Optional<Priced> search() {
        if (costs.workers() == 1 && goal != Goal.SUMMED_IF_FEW) {
            return Optional.of(priced(allButOneBroadcast()));
        }
        List<Priced> orders = new ArrayList<>();
        inOneRound(allButOneBroadcast()).ifPresent(orders::add);
        List<Integer> bySize =
                all().filter(relation -> inputs.get(relation).sized())
                        .sorted(
                                Comparator.comparingDouble(
                                        relation -> inputs.get(relation).bytes()))
                        .toList();
        GreedyOrder greedy = new GreedyOrder(inputs, costs.workers(), true);
        int step = 1 + bySize.size() / Tuning.MAX_BROADCAST_SETS;
        for (int count = 0; count <= Math.min(bySize.size(), inputs.size() - 2); count += step) {
            greedy.over(attach(bySize.subList(0, count)))
                    .filter(this::staysSmall)
                    .map(this::priced)
                    .ifPresent(orders::add);
        }
        orders.removeIf(one -> broadcastRows(one.order) > Tuning.MAX_BROADCAST_ROWS);
        return Cost.cheapest(orders, Priced::cost, costs.loadBound(0));
    }

    private Priced priced(JoinOrder order) {
        return new Priced(order, costs.ofOrder(order, inputs, output, goal == Goal.ENUMERATED));
    }

    private JoinOrder.Leaf allButOneBroadcast() {
        double largest = inputs.stream().mapToDouble(Estimate::bytes).max().orElseThrow();
        Comparator<Integer> preference =
                Comparator.<Integer, Boolean>comparing(
                                edge ->
                                        inputs.get(edge).bytes() >= Tuning.NEARLY_LARGEST * largest
                                                && isEnd(edge))
                        .thenComparing(edge -> inputs.get(edge).bytes());
        JoinOrder.Leaf leaf = new JoinOrder.Leaf(all().max(preference).orElseThrow(), List.of());
        List<Integer> rest = new ArrayList<>(all().toList());
        rest.remove(Integer.valueOf(leaf.probe()));
        Estimate joined = leaf.estimate(inputs);
        while (!rest.isEmpty()) {
            Estimate probe = joined;
            Integer next =
                    Collections.min(
                            rest,
                            Comparator.comparing(
                                            (Integer edge) ->
                                                    probe.sharedWith(inputs.get(edge)).isEmpty())
                                    .thenComparingDouble(edge -> fanOut(probe, inputs.get(edge))));
            rest.remove(next);
            leaf = leaf.with(next);
            joined = joined.join(inputs.get(next));
        }
        return leaf;
    }

    /** Whether a relation meets all the others on a single key. */
    private boolean isEnd(int edge) {
        return graph.edge(edge).stream()
                        .map(graph::edgesWith)
                        .filter(holders -> holders.size() > 1)
                        .distinct()
                        .count()
                <= 1;
    }

    /** All results of a probe tuple arise at one worker, which is a risk where they may be many. */
    private Optional<Priced> inOneRound(JoinOrder.Leaf leaf) {
        double ofATuple = leaf.maxResultsOfATuple(inputs, this::fanOut);
        boolean isSafe =
                goal == Goal.SUMMED_IF_FEW
                        ? ofATuple <= 1
                        : ofATuple <= Tuning.FEW_RESULTS
                                || leaf.estimate(inputs).maxRows()
                                        <= Tuning.FEW_RESULTS * Tuning.FEW_RESULTS;
        return isSafe ? Optional.of(priced(leaf)) : Optional.empty();
    }

    private double fanOut(Estimate probe, Estimate build) {
        return JoinSizes.fanOut(probe, build, costs.workers());
    }

    /** Joins each small relation to a large one that it does not enlarge, or leaves it large. */
    private List<JoinOrder.Leaf> attach(List<Integer> small) {
        List<JoinOrder.Leaf> leaves = new ArrayList<>();
        all().filter(relation -> !small.contains(relation))
                .forEach(relation -> leaves.add(new JoinOrder.Leaf(relation, List.of())));
        List<Estimate> probes =
                new ArrayList<>(leaves.stream().map(leaf -> leaf.estimate(inputs)).toList());
        // The larger come first, since the smaller often hang on them.
        List<Integer> rest = new ArrayList<>(small);
        Collections.reverse(rest);
        while (!rest.isEmpty()) {
            Optional<Attachment> next =
                    firstAttachment(rest, probes, true)
                            .or(() -> firstAttachment(rest, probes, false));
            if (next.isPresent()) {
                int probe = next.get().probe;
                Integer build = next.get().build;
                leaves.set(probe, leaves.get(probe).with(build));
                probes.set(probe, probes.get(probe).join(inputs.get(build)));
                rest.remove(build);
            } else {
                int largest = rest.remove(0);
                leaves.add(new JoinOrder.Leaf(largest, List.of()));
                probes.add(inputs.get(largest));
            }
        }
        return leaves;
    }

    private Optional<Attachment> firstAttachment(
            List<Integer> builds, List<Estimate> probes, boolean needsKey) {
        return builds.stream()
                .flatMap(build -> attachment(build, probes, needsKey).stream())
                .findFirst();
    }

    /** The largest probe side that a relation does not enlarge: there its filter saves most. */
    private Optional<Attachment> attachment(int build, List<Estimate> probes, boolean needsKey) {
        Estimate own = inputs.get(build);
        return IntStream.range(0, probes.size())
                .filter(probe -> !(needsKey && own.sharedWith(probes.get(probe)).isEmpty()))
                .filter(probe -> fanOut(probes.get(probe), own) <= 1)
                .boxed()
                .max(
                        Comparator.comparingDouble(
                                probe ->
                                        probes.get(probe).rows() / probes.get(probe).selectivity()))
                .map(probe -> new Attachment(build, probe));
    }

    /** The last join may grow only if it is enumerated anyway. The peak load limits the others. */
    private boolean staysSmall(JoinOrder order) {
        return goal == Goal.ENUMERATED || order.estimate(inputs).maxRows() <= costs.tuples();
    }

    private double broadcastRows(JoinOrder order) {
        return order instanceof JoinOrder.OnKey join
                ? join.sides().stream().mapToDouble(this::broadcastRows).sum()
                : ((JoinOrder.Leaf) order)
                        .builds().stream().map(inputs::get).mapToDouble(Estimate::rows).sum();
    }

    private Stream<Integer> all() {
        return IntStream.range(0, inputs.size()).boxed();
    }
}
