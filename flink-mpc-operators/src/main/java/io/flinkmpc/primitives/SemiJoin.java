package io.flinkmpc.primitives;

import io.flinkmpc.pages.Label;
import io.flinkmpc.rounds.PlanBuilder;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** The semi-join (Hu and Yi, section 2), in two rounds with linear load. */
@Internal
public final class SemiJoin {
    private SemiJoin() {}

    /**
     * The tuples of {@code left} that agree with some tuple of {@code right} on their attributes.
     */
    public static Relation of(PlanBuilder plan, Relation left, Relation right) {
        List<String> key = left.sharedWith(right);
        List<Side> sides = List.of(Side.tuples(left, List.of()), Side.sumsOnly(right, List.of()));
        return KeyGroups.of(plan, "semi-join " + Label.onKey(key), key, sides).matched(0);
    }
}
