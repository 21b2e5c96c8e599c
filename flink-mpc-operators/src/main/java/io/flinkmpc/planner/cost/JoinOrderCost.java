package io.flinkmpc.planner.cost;

import io.flinkmpc.local.JoinShape;
import java.util.List;

/**
 * Adds up what a {@link JoinOrder} moves, level by level: joins at one depth share their rounds.
 */
final class JoinOrderCost {
    private final CostModel model;
    private final JoinOrder order;
    private final List<Estimate> inputs;
    private final List<String> output;
    private double bytes;
    private double peakLoad;
    private double intermediateBytes;

    JoinOrderCost(CostModel model, JoinOrder order, List<Estimate> inputs, List<String> output) {
        this.model = model;
        this.order = order;
        this.inputs = inputs;
        this.output = output;
        for (List<JoinOrder> level = List.of(order); !level.isEmpty(); level = joinsUnder(level)) {
            double load = 0;
            for (JoinOrder join : level) {
                for (JoinOrder side : sidesOf(join)) {
                    load +=
                            add(
                                    side,
                                    join instanceof JoinOrder.OnKey ? Tuning.HASHING_OVERHEAD : 1);
                }
            }
            peakLoad = Math.max(peakLoad, load);
            boolean handlesSkew = level.stream().anyMatch(JoinOrderCost::handlesSkew);
            bytes += model.stage() * (handlesSkew ? Tuning.ROUNDS_OF_A_SKEW_JOIN : 1);
        }
    }

    /** Takes whether the results leave the job, which they do from its last round alone. */
    Cost total(boolean enumerates) {
        if (!enumerates || !handlesSkew(order)) {
            return new Cost(bytes, peakLoad);
        }
        // The light keys of a skew join wait for that round, as results or as tuples.
        double tuples =
                sidesOf(order).stream().mapToDouble(side -> side.estimate(inputs).bytes()).sum();
        double results = order.estimate(inputs).keeping(output).bytes();
        return new Cost(bytes + Math.min(tuples, results) / model.workers(), peakLoad);
    }

    /** The most bytes that the intermediate results can cost, if the degrees are right. */
    double intermediateBytes() {
        return intermediateBytes;
    }

    /** Adds the bytes of one side of a join, and returns its load. */
    private double add(JoinOrder side, double overhead) {
        Estimate shuffled = side.shuffled(inputs);
        double load = 0;
        if (side instanceof JoinOrder.Leaf leaf) {
            CostModel builds = CostModel.of(JoinShape.pick(inputs, leaf.builds()), model.workers());
            bytes += builds.bytes();
            load += builds.tuples();
        } else {
            shuffled = shuffled.keeping(side.needed(inputs, output));
            double maxBytes = shuffled.bytes() * shuffled.maxRows() / shuffled.rows();
            intermediateBytes += readsOf(side) * maxBytes / model.workers();
        }
        double busiest = overhead / model.workers();
        bytes += busiest * shuffled.bytes();
        return load + busiest * shuffled.maxRows();
    }

    /** A result that outgrows its inputs has heavy keys, which the next join reads again. */
    private double readsOf(JoinOrder join) {
        List<Estimate> sides = sidesOf(join).stream().map(side -> side.estimate(inputs)).toList();
        return join.estimate(inputs).mayOutgrow(sides) ? Tuning.ROUNDS_OF_A_SKEW_JOIN : 1;
    }

    private static boolean handlesSkew(JoinOrder order) {
        return order instanceof JoinOrder.OnKey join && join.handlesSkew();
    }

    private static List<JoinOrder> sidesOf(JoinOrder order) {
        return order instanceof JoinOrder.OnKey join ? join.sides() : List.of(order);
    }

    private static List<JoinOrder> joinsUnder(List<JoinOrder> level) {
        return level.stream()
                .flatMap(join -> sidesOf(join).stream())
                .filter(JoinOrder.OnKey.class::isInstance)
                .toList();
    }
}
