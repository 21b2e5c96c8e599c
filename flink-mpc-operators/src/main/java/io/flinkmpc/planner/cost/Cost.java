package io.flinkmpc.planner.cost;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.apache.flink.annotation.Internal;

/**
 * What a plan is expected to cost.
 *
 * @param bytes the planner's one unit: the sum, over the rounds, of the bytes that the busiest
 *     worker receives, and the price of the stages
 * @param peakLoad the most tuples that a worker receives in a round, which the guarantee on load
 *     limits; 0 for a plan that meets it on any data, or for a query that has none
 */
@Internal
public record Cost(double bytes, double peakLoad) {
    public static final Cost NONE = new Cost(0, 0);

    /** Of a plan whose load is not in question. */
    public static Cost of(double bytes) {
        return new Cost(bytes, 0);
    }

    /** The cheapest of the plans whose peak load is within a bound; of equals, the first. */
    public static <T> Optional<T> cheapest(
            List<T> plans, Function<T, Cost> cost, double loadBound) {
        return plans.stream()
                .filter(plan -> cost.apply(plan).peakLoad <= loadBound)
                .min(Comparator.comparingDouble(plan -> cost.apply(plan).bytes));
    }

    /** Such as {@code 1.5 MB}. */
    public String describe() {
        return bytes < 1e6
                ? String.format(Locale.ROOT, "%.1f kB", bytes / 1e3)
                : String.format(Locale.ROOT, "%,.1f MB", bytes / 1e6);
    }
}
