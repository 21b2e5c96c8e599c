package io.flinkmpc.planner.plan;

import io.flinkmpc.algorithms.KeyJoin;
import io.flinkmpc.algorithms.ScanJoin;
import io.flinkmpc.algorithms.grid.GroupGrid;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.pages.Label;
import io.flinkmpc.rounds.Growth;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/** Inner joins of a node's inputs, on the attributes that those share. */
@Internal
public sealed interface Join extends PhysicalOperator {
    /** The algorithms of the joins among some nodes, in order. */
    static List<String> algorithms(List<PlanNode> nodes) {
        return nodes.stream()
                .map(node -> node.operator().traits().algorithm())
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /**
     * Each worker joins its tuples of one input with all of the others, which are broadcast. As the
     * input of a join on a key, it runs after that join's shuffle.
     *
     * @param sumsFirst whether a worker aggregates before it joins, where the join would grow
     */
    record Broadcast(Growth growth, boolean sumsFirst) implements Join {
        @Override
        public Traits traits() {
            return new Traits("broadcast join", "", 1, Method.HYPERCUBE.label());
        }
    }

    /**
     * A broadcast join in the scan of the first input, with its partial sums: a {@link ScanJoin}.
     *
     * @param mayGrow whether a round stands by, in case the build sides prove many-to-many
     */
    record InScan(boolean mayGrow) implements Join {
        @Override
        public Traits traits() {
            return new Traits(
                    "broadcast join",
                    mayGrow ? "in the scan, unless it is many-to-many" : "in the scan",
                    0,
                    Method.HYPERCUBE.label());
        }
    }

    /** Shuffles all inputs by a key, with no defence against skew. */
    record Hash(List<String> key, Growth growth) implements Join {
        @Override
        public Traits traits() {
            return new Traits("hash join", Label.onKey(key), 1, Method.BINARY.label());
        }
    }

    /**
     * Shuffles all inputs by a key, and spreads the heavy values: a {@link KeyJoin}.
     *
     * @param measuresBound whether it joins all relations, so that the report can show its bound
     * @param method instance-optimal if that makes the whole plan so, and else binary
     */
    record Skew(List<String> key, Growth growth, boolean measuresBound, Method method)
            implements Join {
        @Override
        public Traits traits() {
            return new Traits("skew join", Label.onKey(key), 1, method.label());
        }
    }

    /** Every worker gets all tuples, and enumerates a p-th of the results. */
    record Replicated() implements Join {
        @Override
        public Traits traits() {
            return new Traits("replicated join", "", 1, Method.HYPERCUBE.label());
        }
    }

    /**
     * The HyperCube, on a grid that is laid out in the job.
     *
     * @param rebalances whether cells count their results, and crowded ones hand some over
     * @param sumsFirst whether a cell aggregates before it joins, where the join would grow
     */
    record OnGrid(boolean rebalances, boolean sumsFirst) implements Join {
        @Override
        public Traits traits() {
            return new Traits(
                    "hypercube",
                    rebalances ? "with rebalanced output" : "",
                    0,
                    Method.HYPERCUBE.label());
        }
    }

    /**
     * An algorithm that can be asked for by name, and that derives all its rounds from the query.
     */
    record Named(Method method) implements Join {
        @Override
        public Traits traits() {
            return new Traits(method.label(), "", 0, method.label());
        }
    }

    /**
     * Copies the inputs to a grid over output attributes, whose cells finish their groups.
     *
     * @param grid null where an adaptive operator lays it out
     */
    record OnGroupGrid(@Nullable GroupGrid grid) implements Join {
        @Override
        public Traits traits() {
            return new Traits(
                    "group grid",
                    grid == null ? "" : "on " + grid.describe(),
                    1,
                    Method.HYPERCUBE.label());
        }
    }

    /** Joins two inputs that only comparisons connect, by sorting them; the smaller is first. */
    record Range() implements Join {
        @Override
        public Traits traits() {
            return new Traits("range join", "", 3, Method.BINARY.label());
        }
    }

    /** Finds the first results by ranked enumeration along the join tree. */
    record Ranked(Ranking ranking) implements Join {
        @Override
        public Traits traits() {
            return new Traits("ranked join", "", 4, "ranked");
        }
    }
}
