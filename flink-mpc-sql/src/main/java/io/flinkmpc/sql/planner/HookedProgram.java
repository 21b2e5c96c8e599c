package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.OptimizerHook.Owner;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.planner.scans.Boundary;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.nodes.calcite.Sink;
import org.apache.flink.table.planner.plan.optimize.program.BatchOptimizeContext;
import org.apache.flink.table.planner.plan.optimize.program.FlinkBatchProgram;
import org.apache.flink.table.planner.plan.optimize.program.FlinkChainedProgram;

/**
 * Flink's batch program, after a split of the tree. Flink runs it on each statement, and on each
 * part that the statements of a set share. A split changes neither the tree nor the environment, so
 * after any fault Flink can still plan the tree as it was.
 */
final class HookedProgram extends FlinkChainedProgram<BatchOptimizeContext>
        implements Supplier<Optional<FlinkChainedProgram<BatchOptimizeContext>>> {
    /** A split has Flink optimise the inputs of its joins, which must not be split again. */
    private static final ThreadLocal<Boolean> SPLITTING = new ThreadLocal<>();

    private final PlannerBase planner;
    private final StreamExecutionEnvironment environment;
    private final Owner owner;
    private final Optional<FlinkChainedProgram<BatchOptimizeContext>> custom;

    /** Takes the program that the user has configured in place of Flink's, if there is one. */
    HookedProgram(
            PlannerBase planner,
            StreamExecutionEnvironment environment,
            Owner owner,
            Optional<FlinkChainedProgram<BatchOptimizeContext>> custom) {
        this.planner = planner;
        this.environment = environment;
        this.owner = owner;
        this.custom = custom;
    }

    /**
     * A configured program without its hook. A job's jar and Flink's lib folder may each hold this
     * class, so it is known by its name and asked through an interface of the JDK.
     */
    @SuppressWarnings("unchecked")
    static Optional<FlinkChainedProgram<BatchOptimizeContext>> unhook(
            FlinkChainedProgram<BatchOptimizeContext> program) {
        return program.getClass().getName().equals(HookedProgram.class.getName())
                ? ((Supplier<Optional<FlinkChainedProgram<BatchOptimizeContext>>>) program).get()
                : Optional.of(program);
    }

    @Override
    public Optional<FlinkChainedProgram<BatchOptimizeContext>> get() {
        return custom;
    }

    Optional<Owner> ownerFor(PlannerBase asking) {
        return planner.equals(asking) ? Optional.of(owner) : Optional.empty();
    }

    @Override
    public RelNode optimize(RelNode root, BatchOptimizeContext context) {
        if (SPLITTING.get() != null) {
            return byFlink(root, context);
        }
        owner.optimising(root instanceof Sink sink && !sink.contextResolvedTable().isAnonymous());
        boolean joins = Trees.contains(root, BiRel.class) || Trees.hasSubquery(root);
        Optional<SplitOptions> options = owner.options(joins);
        if (options.isEmpty()) {
            return byFlink(root, context);
        }
        Rewriting split;
        RelNode optimised;
        try {
            split = split(root, options.get());
            optimised = byFlink(split.tree(), context);
        } catch (Exception | LinkageError | AssertionError | StackOverflowError fault) {
            // If the query itself is wrong, this throws Flink's own error.
            RelNode plain = byFlink(root, context);
            owner.failed(fault);
            return plain;
        }
        owner.planned(split.parts(), split.leftToFlink());
        return optimised;
    }

    private Rewriting split(RelNode root, SplitOptions options) {
        SPLITTING.set(true);
        try {
            Boundary boundary = new Boundary(planner, environment, options);
            return QueryClock.keep(
                    planner.getTableConfig().getConfiguration(),
                    () -> Rewriting.of(planner, boundary, QueryClock.pin(root)));
        } finally {
            SPLITTING.remove();
        }
    }

    private RelNode byFlink(RelNode tree, BatchOptimizeContext context) {
        return custom.orElseGet(() -> FlinkBatchProgram.buildProgram(context.getTableConfig()))
                .optimize(tree, context);
    }
}
