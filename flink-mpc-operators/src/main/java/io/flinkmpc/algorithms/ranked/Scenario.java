package io.flinkmpc.algorithms.ranked;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A part of the join in which one sum is always of the same {@link Magnitude}.
 *
 * <p>A NULL, NaN or infinite term hides the others, so that a better term no longer gives a better
 * result. Within a scenario it does: the sum is either finite, or a constant that is left out.
 *
 * @param allowed for each term, the magnitudes that its column may have
 */
record Scenario(List<Set<Magnitude>> allowed, Magnitude sum) {
    /** Scenarios that hold each result exactly once; with only finite terms, there is one. */
    static List<Scenario> of(
            List<FixedPoint.Addend> addends, Function<Amount.Quantity, Extent> extents) {
        List<Scenario> scenarios = List.of(new Scenario(List.of(), Magnitude.FINITE));
        for (FixedPoint.Addend addend : addends) {
            Set<Magnitude> present = extents.apply(addend.operand()).magnitudes();
            scenarios =
                    scenarios.stream()
                            .flatMap(scenario -> scenario.split(present, addend.negative()))
                            .toList();
        }
        return scenarios;
    }

    /** Adds a term, whose magnitudes stay together where they give the same sum. */
    private Stream<Scenario> split(Set<Magnitude> present, boolean negative) {
        Map<Magnitude, Set<Magnitude>> bySum = new EnumMap<>(Magnitude.class);
        for (Magnitude own : present) {
            bySum.computeIfAbsent(
                            sum.plus(negative ? own.negated() : own),
                            unused -> EnumSet.noneOf(Magnitude.class))
                    .add(own);
        }
        return bySum.entrySet().stream()
                .map(
                        part ->
                                new Scenario(
                                        Stream.concat(allowed.stream(), Stream.of(part.getValue()))
                                                .toList(),
                                        part.getKey()));
    }
}
