package io.flinkmpc.planner;

import io.flinkmpc.core.hypergraph.Hypergraph;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for a plan that what is known makes safe: small relations are broadcast, and the large ones
 * are joined on one key after another, with no intermediate result much larger than the input.
 *
 * <p>It tries up to a dozen numbers of broadcast relations, the smallest first, so its time is
 * polynomial.
 */
final class PipelineSearch {
    /** Each worker indexes all broadcast tuples, and more than these would seldom fit its heap. */
    static final double MOST_BROADCAST = 4_000_000;

    /** An end of the query is dealt out if it has this much of the largest relation. */
    private static final double NEARLY_LARGEST = 0.5;

    /** It takes hot keys on all sides of one tuple to put most results at its worker. */
    private static final double CHANCE_OF_A_HUB = 0.1;

    /** The most numbers of broadcast relations that are tried. */
    private static final int MOST_TRIES = 12;

    private static final Memo<List<Object>, Optional<Priced>> BEST = new Memo<>();

    private final List<Estimate> inputs;
    private final List<String> output;
    private final Goal goal;
    private final Costs costs;
    private final Hypergraph graph;

    /**
     * An order, with its path bytes and the price of its stages.
     *
     * @param paysForDoubt whether it guards against skew in the job, or is charged for its risk
     */
    record Priced(JoinOrder order, double price, boolean paysForDoubt) {}

    /** What becomes of the results. */
    enum Goal {
        /** They leave the job, or are summed where no more can be summed before the join. */
        LISTED,
        /** They are summed, and a worker that has all it needs can sum before it joins. */
        SUMMED_EARLY,
        /** They are summed, but need no exchange if the inputs are summed first. */
        SUMMED_IF_FEW
    }

    PipelineSearch(List<Estimate> inputs, List<String> output, Goal goal, int workers) {
        this.inputs = inputs;
        this.output = output;
        this.goal = goal;
        this.costs = Costs.of(inputs, workers);
        this.graph = Estimate.hypergraph(inputs);
    }

    /**
     * The cheapest order that is safe, or whose risk is worth taking. A single leaf is dealt out,
     * and meets all the others in one round.
     */
    Optional<Priced> best() {
        // Equal estimates may have their attributes in different orders.
        List<Object> question =
                List.of(
                        List.copyOf(inputs),
                        graph.edges(),
                        List.copyOf(output),
                        goal,
                        costs.workers());
        return BEST.get(question, this::search);
    }

    private Optional<Priced> search() {
        if (costs.workers() == 1 && goal != Goal.SUMMED_IF_FEW) {
            return Optional.of(priced(oneRound()));
        }
        List<Priced> orders = new ArrayList<>();
        dealingOut(oneRound()).ifPresent(orders::add);
        List<Integer> bySize =
                all().filter(relation -> inputs.get(relation).sized())
                        .sorted(
                                Comparator.comparingDouble(
                                        relation -> inputs.get(relation).bytes()))
                        .toList();
        JoinOrders search = new JoinOrders(inputs, costs.workers(), true);
        int step = 1 + bySize.size() / MOST_TRIES;
        for (int count = 0; count <= Math.min(bySize.size(), inputs.size() - 2); count += step) {
            search.over(attach(bySize.subList(0, count)))
                    .filter(this::staysSmall)
                    .map(this::priced)
                    .ifPresent(orders::add);
        }
        return orders.stream()
                .filter(one -> broadcastRows(one.order) <= MOST_BROADCAST)
                .filter(one -> costs.admits(cost(one.order).peak(), 0))
                .min(Comparator.comparingDouble(Priced::price));
    }

    private Priced priced(JoinOrder order) {
        return new Priced(order, cost(order).bytes(), order.measures());
    }

    private PipelineCost cost(JoinOrder order) {
        return PipelineCost.of(order, inputs, output, goal == Goal.LISTED, costs);
    }

    private JoinOrder.Leaf oneRound() {
        double largest = inputs.stream().mapToDouble(Estimate::bytes).max().orElseThrow();
        // Between relations of hot keys, a single tuple could be in most of the results.
        Comparator<Integer> preference =
                Comparator.<Integer, Boolean>comparing(
                                edge ->
                                        inputs.get(edge).bytes() >= NEARLY_LARGEST * largest
                                                && isEnd(edge))
                        .thenComparing(edge -> inputs.get(edge).bytes());
        JoinOrder.Leaf leaf = new JoinOrder.Leaf(all().max(preference).orElseThrow(), List.of());
        Estimate joined = leaf.estimate(inputs);
        List<Integer> rest = new ArrayList<>(all().toList());
        rest.remove(Integer.valueOf(leaf.relation()));
        while (!rest.isEmpty()) {
            Estimate host = joined;
            Integer next =
                    Collections.min(
                            rest,
                            Comparator.comparing(
                                            (Integer edge) ->
                                                    host.sharedWith(inputs.get(edge)).isEmpty())
                                    .thenComparingDouble(edge -> fanOut(host, inputs.get(edge))));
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

    /**
     * All results of a dealt tuple arise at one worker. Where they may be many, the plan is charged
     * for the chance that one worker does all the work, and is offered only if it would be cheaper
     * than measuring even then.
     */
    private Optional<Priced> dealingOut(JoinOrder.Leaf leaf) {
        double ofATuple = leaf.mostResultsOfATuple(inputs, this::fanOut);
        Estimate join = leaf.estimate(inputs);
        Priced even = priced(leaf);
        if (goal == Goal.SUMMED_IF_FEW) {
            return Optional.of(even).filter(unused -> ofATuple <= 1);
        }
        if (ofATuple <= Costs.FEW_RESULTS
                || join.atMost() <= Costs.FEW_RESULTS * Costs.FEW_RESULTS) {
            return Optional.of(even);
        }
        double slowdown = 1 + CHANCE_OF_A_HUB * (costs.workers() - 1);
        return Optional.of(new Priced(leaf, slowdown * even.price, true))
                .filter(unused -> costs.workers() * even.price <= costs.ofMeasuring());
    }

    /**
     * The most tuples of a broadcast relation that one of the host's meets. Of a relation with a
     * size and no more, whose p copies are fewer than the host, the key is presumed unique.
     */
    static double fanOut(Estimate host, Estimate lookup, int workers) {
        List<String> key = host.sharedWith(lookup);
        boolean presumed =
                !key.isEmpty()
                        && !lookup.knowsRepeats(key)
                        && lookup.rows() * workers <= host.rows();
        if (presumed || (lookup.isNearlyUnique(key) && Double.isInfinite(lookup.most(key)))) {
            return 1;
        }
        // Each other value has a tuple at least.
        double distinct = key.size() == 1 ? lookup.combinations(key) : 1;
        return Math.min(
                lookup.most(key), Math.max(1, lookup.rows() / lookup.kept() - distinct + 1));
    }

    private double fanOut(Estimate host, Estimate lookup) {
        return fanOut(host, lookup, costs.workers());
    }

    /** Joins each small relation to a large one that it does not enlarge, or leaves it large. */
    private List<JoinOrder.Leaf> attach(List<Integer> small) {
        List<JoinOrder.Leaf> leaves = new ArrayList<>();
        all().filter(relation -> !small.contains(relation))
                .forEach(relation -> leaves.add(new JoinOrder.Leaf(relation, List.of())));
        List<Estimate> hosts =
                new ArrayList<>(leaves.stream().map(leaf -> leaf.estimate(inputs)).toList());
        // The larger come first, since the smaller often hang on them.
        List<Integer> rest = new ArrayList<>(small);
        Collections.reverse(rest);
        while (!rest.isEmpty()) {
            Optional<Attachment> next =
                    rest.stream()
                            .flatMap(lookup -> hostOf(lookup, hosts, true).stream())
                            .findFirst()
                            .or(
                                    () ->
                                            rest.stream()
                                                    .flatMap(
                                                            lookup ->
                                                                    hostOf(lookup, hosts, false)
                                                                            .stream())
                                                    .findFirst());
            if (next.isPresent()) {
                int host = next.get().host;
                Integer lookup = next.get().lookup;
                leaves.set(host, leaves.get(host).with(lookup));
                hosts.set(host, hosts.get(host).join(inputs.get(lookup)));
                rest.remove(lookup);
            } else {
                int largest = rest.remove(0);
                leaves.add(new JoinOrder.Leaf(largest, List.of()));
                hosts.add(inputs.get(largest));
            }
        }
        return leaves;
    }

    private record Attachment(int lookup, int host) {}

    /** The largest host that a relation does not enlarge: there its filter saves most. */
    private Optional<Attachment> hostOf(int lookup, List<Estimate> hosts, boolean needsKey) {
        Estimate own = inputs.get(lookup);
        return IntStream.range(0, hosts.size())
                .filter(host -> !(needsKey && own.sharedWith(hosts.get(host)).isEmpty()))
                .filter(host -> fanOut(hosts.get(host), own) <= 1)
                .boxed()
                .max(
                        Comparator.comparingDouble(
                                host -> hosts.get(host).rows() / hosts.get(host).kept()))
                .map(host -> new Attachment(lookup, host));
    }

    /** The last join may grow only if it is listed anyway. The peak limits the others. */
    private boolean staysSmall(JoinOrder order) {
        return goal == Goal.LISTED || order.estimate(inputs).atMost() <= costs.tuples();
    }

    private double broadcastRows(JoinOrder order) {
        return order instanceof JoinOrder.Stage stage
                ? stage.parts().stream().mapToDouble(this::broadcastRows).sum()
                : ((JoinOrder.Leaf) order)
                        .lookups().stream().map(inputs::get).mapToDouble(Estimate::rows).sum();
    }

    private Stream<Integer> all() {
        return IntStream.range(0, inputs.size()).boxed();
    }
}
