package io.flinkmpc.runtime;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.operators.SlotSharingGroup;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.core.memory.ManagedMemoryUseCase;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraphGenerator;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.UnionTransformation;
import org.apache.flink.streaming.api.transformations.WithBoundedness;

/**
 * Adds the scans and rounds of a deployment to a DataStream job.
 *
 * <p>All of them allow speculative execution, which Flink grants only to whole chains. A task has
 * no effect but its blocks and its tally, and Flink takes both from the one attempt that finishes.
 */
@Internal
public final class StreamRounds {
    /** The weight that Flink SQL gives a hash join, against others in the same slot. */
    static final int MEMORY_WEIGHT = 128;

    /** The setting that turns elastic rounds off. */
    public static final String ELASTIC_OPTION = "mpc.elastic-rounds";

    /** The group in which Flink gives the stages of a batch job slots of their own. */
    private static final String DEFAULT_GROUP = StreamGraphGenerator.DEFAULT_SLOT_SHARING_GROUP;

    private StreamRounds() {}

    /** The light rounds that may have fewer tasks than there are workers. */
    public enum Narrowing {
        NONE,
        ALL_BUT_THE_LAST,
        ALL
    }

    /**
     * A stream with the reader of its records.
     *
     * @param chain null if its scan cannot wait for others
     */
    public record Source<T>(
            DataStream<T> stream, PageReader<T> reader, @Nullable SourceChain chain) {}

    /**
     * Returns the result's stream.
     *
     * @throws QueryException unless the sources are bounded and belong to one batch job
     */
    public static <T> DataStream<T> attach(
            Deployment deployment,
            List<Source<?>> sources,
            PageWriter<T> writer,
            Narrowing narrowing) {
        check(sources);
        StreamExecutionEnvironment environment = sources.get(0).stream().getExecutionEnvironment();
        List<List<Transformation<Block>>> arriving = new ArrayList<>();
        deployment.rounds().forEach(name -> arriving.add(new ArrayList<>()));
        StreamScans scans = new StreamScans(deployment, sources, environment.getConfiguration());
        for (Source<?> source : sources) {
            connect(scans.of(source), deployment.stageOf(source.reader()), arriving);
        }
        RoundWidths widths = new RoundWidths(deployment, environment);
        for (int round = 0; round < deployment.lastRound(); round++) {
            DataStream<Block> blocks = new DataStream<>(environment, union(arriving.get(round)));
            Transformation<Block> stage =
                    round(deployment, round, blocks, new RoundOutput.Blocks());
            // In a named group, rounds that never run together would divide a slot's memory.
            stage.setSlotSharingGroup(DEFAULT_GROUP);
            if (narrowing != Narrowing.NONE && deployment.isElastic(round)) {
                widths.narrow(round, stage, arriving.get(round));
            }
            ExchangeRouting.Stage routes = deployment.routing().rounds().get(round);
            connect(StageOutputs.streams(routes, stage), routes, arriving);
        }
        DataStream<Block> blocks =
                new DataStream<>(environment, union(arriving.get(deployment.lastRound())));
        Transformation<T> rows =
                round(
                        deployment,
                        deployment.lastRound(),
                        blocks,
                        new RoundOutput.Results<>(writer));
        if (narrowing == Narrowing.ALL && deployment.isElastic(deployment.lastRound())) {
            widths.narrowLast(rows, arriving.get(deployment.lastRound()));
        }
        rows.setSlotSharingGroup(
                commonGroup(
                        sources.stream()
                                .<Transformation<?>>map(
                                        source -> source.stream().getTransformation())
                                .toList(),
                        new HashMap<>()));
        environment.addOperator(rows);
        return new ResultStream<>(environment, rows);
    }

    private static void connect(
            IntFunction<Transformation<Block>> blocks,
            ExchangeRouting.Stage stage,
            List<List<Transformation<Block>>> arriving) {
        stage.outputs().forEach(round -> arriving.get(round).add(blocks.apply(round)));
    }

    /**
     * The slot sharing group that an operator would inherit, so that the user's next one chains.
     */
    private static String commonGroup(List<Transformation<?>> inputs, Map<Integer, String> known) {
        Set<String> groups = new HashSet<>();
        for (Transformation<?> input : inputs) {
            String group = known.get(input.getId());
            if (group == null) {
                group =
                        input.getSlotSharingGroup()
                                .map(SlotSharingGroup::getName)
                                .orElseGet(() -> commonGroup(input.getInputs(), known));
                known.put(input.getId(), group);
            }
            groups.add(group);
        }
        return groups.size() == 1 ? groups.iterator().next() : DEFAULT_GROUP;
    }

    private static void check(List<Source<?>> sources) {
        StreamExecutionEnvironment environment = sources.get(0).stream().getExecutionEnvironment();
        for (Source<?> source : sources) {
            String input = "Input " + source.reader().name();
            if (source.stream().getExecutionEnvironment() != environment) {
                throw new QueryException(input + " belongs to another execution environment");
            }
            for (Transformation<?> step :
                    source.stream().getTransformation().getTransitivePredecessors()) {
                if (step instanceof WithBoundedness origin
                        && origin.getBoundedness() != Boundedness.BOUNDED) {
                    throw new QueryException(
                            "%s is unbounded: its source '%s' never ends, and only bounded inputs can be read"
                                    .formatted(input, step.getName()));
                }
            }
        }
        if (environment.getConfiguration().get(ExecutionOptions.RUNTIME_MODE)
                == RuntimeExecutionMode.STREAMING) {
            throw new QueryException(
                    "The job is in streaming mode, and flink-mpc needs batch mode: first call"
                            + " env.setRuntimeMode(RuntimeExecutionMode.BATCH)");
        }
    }

    static Transformation<Block> union(List<Transformation<Block>> parts) {
        return parts.size() == 1 ? parts.get(0) : new UnionTransformation<>(parts);
    }

    /** The parallelism is marked as configured, or the adaptive scheduler would choose its own. */
    private static <T> Transformation<T> round(
            Deployment deployment, int round, DataStream<Block> blocks, RoundOutput<T> output) {
        Routing routing = new Routing(deployment.workers(), deployment.isElastic(round));
        OneInputTransformation<Block, T> step =
                new OneInputTransformation<>(
                        blocks.partitionCustom(routing, routing).getTransformation(),
                        deployment.roundName(round),
                        new RoundOperator<>(deployment, round, output),
                        output.type(),
                        deployment.workers(),
                        true);
        step.setChainingStrategy(ChainingStrategy.HEAD);
        step.declareManagedMemoryUseCaseAtOperatorScope(
                ManagedMemoryUseCase.OPERATOR, MEMORY_WEIGHT);
        step.setUid(deployment.accumulator() + " round " + round);
        return step;
    }
}
