package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.core.memory.ManagedMemoryUseCase;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;
import org.apache.flink.streaming.api.transformations.MultipleInputTransformation;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.PartitionTransformation;
import org.apache.flink.streaming.api.transformations.SideOutputTransformation;
import org.apache.flink.streaming.runtime.partitioner.BroadcastPartitioner;
import org.apache.flink.streaming.runtime.partitioner.RebalancePartitioner;

/**
 * A vertex that reads the side inputs of some scans, and then their sources. Flink chains a source
 * into such a task only if one operator directly follows it. So that operator runs all scans of the
 * source, of whichever joins, and all that lies between.
 */
@Internal
public final class SourceTask {
    /** Flink selects among at most so many inputs. */
    public static final int MOST_INPUTS = 64;

    private final List<Origin> origins;
    private final boolean shared;
    private final SourceTaskOperator.Factory factory;
    private final MultipleInputTransformation<Tuple3<Integer, Integer, Block>> vertex;
    private final List<String> names = new ArrayList<>();
    private final List<String> descriptions = new ArrayList<>();
    private int outputs;

    /**
     * A source of the task.
     *
     * @param operators those that follow it for all scans, such as a parser
     * @param awaited streams that must have ended before it is read; their records are dropped
     */
    public record Origin(
            Transformation<?> source,
            List<OneInputTransformation<?, ?>> operators,
            List<Transformation<?>> awaited) {}

    /** Takes the sources whose union the scans read, and whether there will be several scans. */
    public SourceTask(List<Origin> origins, boolean shared) {
        this.origins = origins;
        this.shared = shared;
        List<Transformation<?>> sources =
                origins.stream().<Transformation<?>>map(Origin::source).toList();
        List<Transformation<?>> awaited =
                origins.stream().flatMap(origin -> origin.awaited.stream()).toList();
        this.factory =
                new SourceTaskOperator.Factory(
                        origins.stream().map(origin -> factories(origin.operators)).toList(),
                        awaited.size());
        this.vertex =
                new MultipleInputTransformation<>(
                        "read",
                        factory,
                        RelayOperator.ADDRESSED,
                        sources.stream()
                                .mapToInt(Transformation::getParallelism)
                                .max()
                                .orElseThrow(),
                        sources.stream().allMatch(Transformation::isParallelismConfigured));
        sources.forEach(vertex::addInput);
        awaited.forEach(vertex::addInput);
        vertex.setChainingStrategy(ChainingStrategy.HEAD_WITH_SOURCES);
        vertex.declareManagedMemoryUseCaseAtOperatorScope(
                ManagedMemoryUseCase.OPERATOR, StreamRounds.MEMORY_WEIGHT);
        sources.get(0).getSlotSharingGroup().ifPresent(vertex::setSlotSharingGroup);
        sources.stream()
                .mapToInt(Transformation::getMaxParallelism)
                .filter(most -> most > 0)
                .min()
                .ifPresent(vertex::setMaxParallelism);
    }

    /** Whether a scan has to run here even if it waits for nothing, to be in its sources' task. */
    boolean isNeeded() {
        return shared || origins.size() > 1 || !origins.get(0).awaited.isEmpty();
    }

    /** Whether several scans will run here. */
    public boolean isShared() {
        return shared;
    }

    /** The vertex, with the side inputs that it has so far. */
    public Transformation<?> vertex() {
        return vertex;
    }

    /** Whether a stream cannot end before this task has run. */
    public boolean precedes(Transformation<?> stream) {
        Set<Integer> seen = new HashSet<>();
        // Flink's own list of predecessors is cached, and a vertex like this one gains inputs.
        Deque<Transformation<?>> open = new ArrayDeque<>(List.of(stream));
        while (!open.isEmpty()) {
            Transformation<?> next = open.pop();
            if (seen.add(next.getId())) {
                open.addAll(next.getInputs());
            }
        }
        return origins.stream().anyMatch(origin -> seen.contains(origin.source.getId()));
    }

    /**
     * Adds a scan, and returns its blocks by the number of the stage that they go to.
     *
     * @param sides the blocks that it waits for
     * @param affordable the outputs that the task has network buffers for. Once they run out, scans
     *     share one, and a stage of its own passes each scan's blocks on.
     */
    IntFunction<Transformation<Block>> add(
            Deployment deployment,
            PageReader<?> reader,
            SourceChain chain,
            List<Transformation<Block>> sides,
            int affordable) {
        ExchangeRouting.Stage stage = deployment.stageOf(reader);
        int own = stage.outputs().size() + stage.scans().size();
        boolean relayed = shared && outputs + own >= affordable;
        outputs += relayed ? 0 : own;
        int number =
                factory.add(
                        new SourceTaskOperator.Scan(
                                deployment,
                                reader,
                                chain.paths().stream()
                                        .map(
                                                path ->
                                                        new SourceTaskOperator.Way(
                                                                factories(path.operators()),
                                                                path.keys()))
                                        .toList(),
                                !sides.isEmpty(),
                                relayed));
        if (!sides.isEmpty()) {
            vertex.addInput(
                    new PartitionTransformation<>(
                            StreamRounds.union(sides), new BroadcastPartitioner<>()));
        }
        describe(deployment.scanName(reader), chain);
        if (number == 0) {
            vertex.setUid(deployment.scanUid(reader));
        }
        if (!relayed) {
            return to -> new SideOutputTransformation<>(vertex, SourceTaskOperator.tag(number, to));
        }
        Transformation<Block> relay =
                new OneInputTransformation<>(
                        new PartitionTransformation<>(vertex, new RebalancePartitioner<>()),
                        deployment.scanName(reader) + ", passed on",
                        new RelayOperator(number, stage),
                        BlockType.INSTANCE,
                        deployment.workers(),
                        false);
        relay.setUid(deployment.scanUid(reader) + " relay");
        return StageOutputs.streams(stage, relay);
    }

    private void describe(String scan, SourceChain chain) {
        names.add(scan);
        descriptions.add(
                Stream.concat(
                                chain.paths().stream()
                                        .flatMap(path -> path.operators().stream())
                                        .map(
                                                operator ->
                                                        Objects.requireNonNullElse(
                                                                operator.getDescription(),
                                                                operator.getName())),
                                Stream.of(scan))
                        .collect(Collectors.joining(" -> ")));
        vertex.setName(Deployment.shortened(String.join(", ", names)));
        vertex.setDescription(String.join(", ", descriptions));
    }

    private static List<StreamOperatorFactory<?>> factories(
            List<OneInputTransformation<?, ?>> chain) {
        return chain.stream()
                .<StreamOperatorFactory<?>>map(OneInputTransformation::getOperatorFactory)
                .toList();
    }
}
