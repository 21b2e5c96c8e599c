package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.bridge.OptimizerHook.Owner;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.planner.nodes.MpcRel;
import io.flinkmpc.sql.planner.nodes.MultiJoin;
import io.flinkmpc.sql.planner.nodes.Optimized;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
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
    private final PlannerBase planner;

    private final Owner owner;
    private final Optional<FlinkChainedProgram<BatchOptimizeContext>> custom;

    /** Takes the program that the user has configured in place of Flink's, if there is one. */
    HookedProgram(
            PlannerBase planner,
            Owner owner,
            Optional<FlinkChainedProgram<BatchOptimizeContext>> custom) {
        this.planner = planner;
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
        if (Optimized.isUnderWay()) {
            return byFlink(root, context);
        }
        boolean insert = root instanceof Sink sink && !sink.contextResolvedTable().isAnonymous();
        owner.optimising(insert);
        boolean joins = Trees.contains(root, BiRel.class) || Trees.hasSubquery(root);
        Optional<SplitOptions> options = owner.options(joins, insert && !Trees.isRepeatable(root));
        if (options.isEmpty()) {
            return byFlink(root, context);
        }
        Rewriting split;
        RelNode optimised;
        try {
            split = Rewriting.of(planner, options.get(), root, UnaryOperator.identity());
            // Flink's dynamic partition pruning asks every node but the root.
            optimised = MpcRel.withPrunedInputs(byFlink(split.tree(), context));
            Optimized.joinsOf(optimised).forEach(MultiJoin::check);
        } catch (Exception | LinkageError | AssertionError | StackOverflowError fault) {
            // If the query itself is wrong, this throws Flink's own error.
            RelNode plain = byFlink(root, context);
            owner.failed(fault);
            return plain;
        }
        owner.planned(split.parts(MultiJoin::join), split.leftToFlink());
        return optimised;
    }

    private RelNode byFlink(RelNode tree, BatchOptimizeContext context) {
        return custom.orElseGet(() -> FlinkBatchProgram.buildProgram(context.getTableConfig()))
                .optimize(tree, context);
    }
}
