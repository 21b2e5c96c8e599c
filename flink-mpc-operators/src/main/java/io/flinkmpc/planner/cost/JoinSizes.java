package io.flinkmpc.planner.cost;

import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.local.grouping.RealSum;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The expected results of a whole join, cyclic or not, if its keys are independent and each has the
 * values of its narrowest holder in all the others. Sizes that are unknown are NaN.
 */
@Internal
public final class JoinSizes {
    private JoinSizes() {}

    /** As if all values of a key had the same degree. */
    public static double withEvenKeys(List<Estimate> relations) {
        return of(relations, JoinSizes::distinct);
    }

    /**
     * As if all values had the typical degree, where that is known: hot values count as meeting.
     */
    public static double withTypicalKeys(List<Estimate> relations) {
        return of(relations, (relation, key) -> relation.rows() / degree(relation, key));
    }

    /**
     * The most tuples of a broadcast relation that a probe tuple meets. Of a relation with a size
     * and no more, whose p copies are fewer than the probe side, the key is presumed unique.
     */
    public static double fanOut(Estimate probe, Estimate build, int workers) {
        return fanOut(probe, build, build.rows() * workers <= probe.rows());
    }

    /** The same for a relation that is known to be far smaller than the probe side. */
    public static double presumedFanOut(Estimate probe, Estimate build) {
        return fanOut(probe, build, true);
    }

    /**
     * Whether the statistics show that all the relations, or two of them, have far more results
     * than tuples.
     */
    public static boolean showGrowth(List<Estimate> relations) {
        Stream<List<Estimate>> pairs =
                IntStream.range(0, relations.size())
                        .boxed()
                        .flatMap(
                                first ->
                                        relations.stream()
                                                .limit(first)
                                                .map(
                                                        second ->
                                                                List.of(
                                                                        relations.get(first),
                                                                        second)))
                        .filter(pair -> !pair.get(0).sharedWith(pair.get(1)).isEmpty());
        return Stream.concat(Stream.of(relations), pairs)
                .anyMatch(
                        some ->
                                withTypicalKeys(some)
                                        > Tuning.GROWING_JOIN
                                                * some.stream().mapToDouble(Estimate::rows).sum());
    }

    private static double fanOut(Estimate probe, Estimate build, boolean isFarSmaller) {
        List<String> key = probe.sharedWith(build);
        boolean presumed = isFarSmaller && !key.isEmpty() && !build.knowsRepeats(key);
        if (presumed || (build.isNearlyUnique(key) && Double.isInfinite(build.maxDegree(key)))) {
            return 1;
        }
        // Each other value has a tuple at least.
        double distinct = key.size() == 1 ? build.combinations(key) : 1;
        return Math.min(
                build.maxDegree(key),
                Math.max(1, build.rows() / build.selectivity() - distinct + 1));
    }

    /** How many tuples have the key of a random one. */
    static double degree(Estimate relation, List<String> key) {
        return Double.isFinite(relation.typicalDegree(key))
                ? relation.typicalDegree(key)
                : relation.rows() / distinct(relation, key);
    }

    /** The values that a relation has of some attributes. */
    static double distinct(Estimate relation, List<String> attributes) {
        double combinations = relation.combinations(attributes);
        return relation.sized() && combinations > 0
                ? Math.min(relation.rows(), combinations)
                : Double.NaN;
    }

    private static double of(
            List<Estimate> relations, ToDoubleBiFunction<Estimate, List<String>> values) {
        double logarithm =
                relations.stream()
                        .mapToDouble(one -> one.sized() ? StrictMath.log(one.rows()) : Double.NaN)
                        .sum();
        for (Dimension key : Dimension.of(Estimate.hypergraph(relations))) {
            logarithm -=
                    key.holders().stream()
                            .mapToDouble(at -> values.applyAsDouble(relations.get(at), key.key()))
                            .sorted()
                            .skip(1)
                            .map(StrictMath::log)
                            .sum();
        }
        return Math.min(RealSum.LIMIT, StrictMath.exp(logarithm));
    }
}
