package io.flinkmpc.planner.plan;

import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.JoinOrder;
import io.flinkmpc.primitives.SemiJoinReduction;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.apache.flink.annotation.Internal;

/**
 * Chooses inside the job. Its node's inputs are plans over the same relations. The tuples wait
 * while statistics are taken and the plans are priced by them. Then they all go to the cheapest,
 * and the steps of the others find their tables empty.
 *
 * @param relations those that the plans read
 * @param measured those whose statistics are taken: the same, or what they were summed from
 * @param estimates what is known of the relations before the job
 * @param alternatives how each plan is priced. The first is taken if a relation is empty.
 */
@Internal
public record Adaptive(
        Statistics statistics,
        List<PlanNode> relations,
        List<PlanNode> measured,
        List<Estimate> estimates,
        List<Alternative> alternatives)
        implements PhysicalOperator {
    static final String NAME = "adaptive";

    /** What is measured. */
    public enum Statistics {
        /** In two light rounds. */
        SAMPLES("the size of each relation, and samples of its keys"),
        /** In one light round. */
        SKETCHES("the size of each relation, and sketches of its values"),
        /** In a {@link SemiJoinReduction}, which also removes the dangling tuples. */
        COUNTS("exact sizes, in a semi-join reduction");

        final String description;

        Statistics(String description) {
            this.description = description;
        }
    }

    /** How one of the plans is priced, and fed if it is chosen. */
    public sealed interface Alternative extends Serializable {
        /** What the report calls it. It also stands before the names of its rounds. */
        String name();
    }

    /**
     * A HyperCube, on a grid that is laid out from the statistics.
     *
     * @param maxResultsOfATuple above which its cells would enumerate too much; may be infinite
     */
    public record PlainGrid(String name, double maxResultsOfATuple) implements Alternative {}

    /** A HyperCube with rebalanced output. Beside it, a plain one is taken only if it is even. */
    public record RebalancedGrid(String name) implements Alternative {}

    /** Skew joins in an order. */
    public record BinaryJoins(String name, JoinOrder order) implements Alternative {}

    /**
     * A plan that meets the guarantee on load on any data.
     *
     * @param reads about how often it moves its input
     */
    public record Fallback(String name, int reads) implements Alternative {}

    /** One of the paper's algorithms that predicts its own load from the statistics. */
    public record Predicting(Method method) implements Alternative {
        @Override
        public String name() {
            return method.label();
        }
    }

    /** A cyclic join, part by part. */
    public record ByParts(String name) implements Alternative {}

    /** A join on the keys, whose results are summed into the groups. */
    public record OnKeys(String name) implements Alternative {}

    /** A grid over the output attributes, for all keys or for the heavy ones. */
    public record OnGroups(String name) implements Alternative {}

    public boolean has(Class<? extends Alternative> kind) {
        return alternatives.stream().anyMatch(kind::isInstance);
    }

    @Override
    public Traits traits() {
        return new Traits(NAME, "by " + statistics.name().toLowerCase(Locale.ROOT), 0);
    }
}
