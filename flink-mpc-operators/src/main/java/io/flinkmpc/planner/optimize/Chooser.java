package io.flinkmpc.planner.optimize;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * The ways to plan an inner join, in the order in which they are asked. The first that answers has
 * chosen. One that only simplifies a join hands the rest to a later one.
 */
enum Chooser {
    /** Pushes conditions down, and joins relations that only comparisons connect. */
    CONDITIONS(ConditionalJoins::choose),
    /** Ranks a join of which only the first results are needed. */
    TOP_K(RankedJoins::choose),
    /** Takes the algorithm that the caller asked for, if it fits. */
    FORCED(ForcedJoins::choose),
    /** Broadcasts the small relations that hang on large ones, and joins a star in its scan. */
    STARS(StarJoins::choose),

    /** Decides whether a grouped query sums before or after it joins. */
    AGGREGATION(Aggregations::choose),
    /** Takes the cheapest broadcast, hash and skew joins that the estimates show to be safe. */
    BY_ESTIMATES(EstimatedJoins::choose),
    /** Joins the cyclic parts of a query one by one, if they are expected to be small. */
    BY_PARTS(CyclicPartJoins::choose),
    /** Leaves the choice to the job: a grid, binary joins, or the paper's algorithms. */
    ADAPTIVE(join -> Optional.of(AdaptiveJoins.plan(join)));

    @SuppressWarnings("ImmutableEnumChecker")
    private final Function<InnerJoin, Optional<Subplan>> choice;

    Chooser(Function<InnerJoin, Optional<Subplan>> choice) {
        this.choice = choice;
    }

    /** The plan of the first chooser that answers. */
    static Subplan plan(InnerJoin join) {
        return values()[0].orLater(join);
    }

    /** The plan of this chooser, or of the first after it that answers. */
    Subplan orLater(InnerJoin join) {
        return Arrays.stream(values())
                .dropWhile(chooser -> chooser != this)
                .flatMap(chooser -> chooser.choice.apply(join).stream())
                .findFirst()
                .orElseThrow();
    }
}
