package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.flink.configuration.Configuration;

/**
 * Gives a query one {@code CURRENT_TIMESTAMP}. Flink reads the clock each time that it translates,
 * and a split has it translate the inputs of each join, in the midst of optimising the query.
 */
final class QueryClock extends RexShuttle {
    /** Starts the settings in which Flink keeps the time while it translates. */
    private static final String PREFIX = "__table.query-start.";

    private final RelOptCluster cluster;

    private QueryClock(RelOptCluster cluster) {
        this.cluster = cluster;
    }

    /** Replaces each call that reads the clock by its value. */
    static RelNode pin(RelNode tree) {
        return Trees.withInputs(tree, QueryClock::pin).accept(new QueryClock(tree.getCluster()));
    }

    /** Runs translations, which end by erasing the time, and then puts it back. */
    static <T> T keep(Configuration config, Supplier<T> translations) {
        Map<String, String> time = new HashMap<>(config.toMap());
        time.keySet().removeIf(key -> !key.startsWith(PREFIX));
        try {
            return translations.get();
        } finally {
            time.forEach(config::setString);
        }
    }

    @Override
    public RexNode visitCall(RexCall call) {
        if (!call.getOperator().isDynamicFunction()
                || !call.getOperator().isDeterministic()
                || !call.getOperands().isEmpty()) {
            return super.visitCall(call);
        }
        List<RexNode> value = new ArrayList<>();
        Objects.requireNonNull(cluster.getPlanner().getExecutor())
                .reduce(cluster.getRexBuilder(), List.of(call), value);
        return Expressions.cast(cluster.getRexBuilder(), value.get(0), call.getType());
    }

    @Override
    public RexNode visitSubQuery(RexSubQuery subquery) {
        RexSubQuery visited = (RexSubQuery) super.visitSubQuery(subquery);
        RelNode pinned = pin(visited.rel);
        return pinned.equals(visited.rel) ? visited : visited.clone(pinned);
    }
}
