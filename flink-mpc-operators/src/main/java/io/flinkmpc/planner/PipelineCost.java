package io.flinkmpc.planner;

import java.util.List;

/**
 * What a {@link JoinOrder} is expected to cost.
 *
 * @param bytes its path bytes and the price of its stages
 * @param peak the most tuples that a worker can receive in a round, if the degrees are right
 * @param intermediates the most bytes that its intermediate results can add to the path
 */
record PipelineCost(double bytes, double peak, double intermediates) {
    /** A guarded join counts, places and joins. */
    private static final double STAGES_OF_A_GUARD = 3;

    /** A guarded join reads them to count, to place and to join. */
    private static final double READS_OF_HEAVY_KEYS = 3;

    /** Takes whether the order's results leave the job as they are, and are not summed. */
    static PipelineCost of(
            JoinOrder order,
            List<Estimate> inputs,
            List<String> output,
            boolean listed,
            Costs costs) {
        List<List<String>> attributes = inputs.stream().map(Estimate::attributes).toList();
        double bytes = 0;
        double peak = 0;
        double intermediates = 0;
        // The joins at one depth share their rounds.
        for (List<JoinOrder> level = List.of(order); !level.isEmpty(); level = stagesUnder(level)) {
            double tuples = 0;
            boolean guarded = false;
            for (JoinOrder join : level) {
                guarded |=
                        join instanceof JoinOrder.Stage stage
                                && stage.guard() == JoinOrder.Guard.MEASURED;
                for (JoinOrder part : partsOf(join)) {
                    Estimate moving = part.travelling(inputs);
                    if (part instanceof JoinOrder.Leaf leaf) {
                        bytes +=
                                leaf.lookups().stream()
                                        .map(inputs::get)
                                        .mapToDouble(Estimate::bytes)
                                        .sum();
                        tuples +=
                                leaf.lookups().stream()
                                        .map(inputs::get)
                                        .mapToDouble(Estimate::rows)
                                        .sum();
                    } else {
                        moving = moving.keeping(Pipeline.neededOf(part, attributes, output));
                        intermediates +=
                                readsOf(part, inputs)
                                        * moving.bytes()
                                        * moving.atMost()
                                        / moving.rows()
                                        / costs.workers();
                    }
                    double fullest = (part.equals(join) ? 1 : Costs.HASHING) / costs.workers();
                    bytes += fullest * moving.bytes();
                    tuples += fullest * moving.atMost();
                }
            }
            peak = Math.max(peak, tuples);
            bytes += costs.stage() * (guarded ? STAGES_OF_A_GUARD : 1);
        }
        if (listed
                && order instanceof JoinOrder.Stage last
                && last.guard() == JoinOrder.Guard.MEASURED) {
            // The light keys wait for the last round, as results or as tuples.
            double tuples =
                    last.parts().stream().mapToDouble(part -> part.estimate(inputs).bytes()).sum();
            bytes +=
                    Math.min(tuples, last.estimate(inputs).keeping(output).bytes())
                            / costs.workers();
        }
        return new PipelineCost(bytes, peak, intermediates);
    }

    /** A result that outgrows its inputs has heavy keys, which the next join reads again. */
    private static double readsOf(JoinOrder join, List<Estimate> inputs) {
        List<Estimate> parts = partsOf(join).stream().map(part -> part.estimate(inputs)).toList();
        return join.estimate(inputs).mayOutgrow(parts) ? READS_OF_HEAVY_KEYS : 1;
    }

    private static List<JoinOrder> partsOf(JoinOrder order) {
        return order instanceof JoinOrder.Stage stage ? stage.parts() : List.of(order);
    }

    private static List<JoinOrder> stagesUnder(List<JoinOrder> level) {
        return level.stream()
                .filter(JoinOrder.Stage.class::isInstance)
                .flatMap(join -> partsOf(join).stream())
                .filter(JoinOrder.Stage.class::isInstance)
                .toList();
    }
}
