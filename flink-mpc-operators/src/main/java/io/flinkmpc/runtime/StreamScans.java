package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.PartitionTransformation;
import org.apache.flink.streaming.runtime.partitioner.ForwardPartitioner;

/** Adds the scans of a deployment to a DataStream job, each after those that it waits for. */
final class StreamScans {
    private final Deployment deployment;
    private final List<StreamRounds.Source<?>> sources;
    private final int affordableOutputs;
    private final Map<Integer, IntFunction<Transformation<Block>>> added = new HashMap<>();

    StreamScans(
            Deployment deployment, List<StreamRounds.Source<?>> sources, ReadableConfig options) {
        this.deployment = deployment;
        this.sources = sources;
        this.affordableOutputs =
                NetworkMemory.outputsOfATask(options).orElse(NetworkMemory.OUTPUTS_BY_DEFAULT);
    }

    /** The blocks of a scan, by the number of the stage that they go to. */
    IntFunction<Transformation<Block>> of(StreamRounds.Source<?> source) {
        int input = source.reader().inputs().get(0);
        IntFunction<Transformation<Block>> scan = added.get(input);
        if (scan == null) {
            List<Transformation<Block>> sides = new ArrayList<>();
            for (StreamRounds.Source<?> other : sources) {
                if (deployment.stageOf(other.reader()).scans().contains(input)) {
                    sides.add(of(other).apply(ExchangeRouting.scanOf(input)));
                }
            }
            SourceChain chain = source.chain();
            scan =
                    sides.isEmpty() && (chain == null || !chain.task().isNeeded())
                            ? StageOutputs.streams(
                                    deployment.stageOf(source.reader()), chained(source))
                            : Objects.requireNonNull(chain)
                                    .task()
                                    .add(
                                            deployment,
                                            source.reader(),
                                            chain,
                                            sides,
                                            affordableOutputs);
            added.put(input, scan);
        }
        return scan;
    }

    /** A scan takes the parallelism of its stream, to chain to it, unless that is repartitioned. */
    private <T> Transformation<Block> chained(StreamRounds.Source<T> source) {
        Transformation<T> input = source.stream().getTransformation();
        boolean repartitioned =
                input instanceof PartitionTransformation<?> exchange
                        && !(exchange.getPartitioner() instanceof ForwardPartitioner);
        OneInputTransformation<T, Block> scan =
                new OneInputTransformation<>(
                        input,
                        deployment.scanName(source.reader()),
                        new ScanOperator<>(deployment, source.reader()),
                        BlockType.INSTANCE,
                        repartitioned ? deployment.workers() : input.getParallelism(),
                        repartitioned || input.isParallelismConfigured());
        scan.setChainingStrategy(ChainingStrategy.ALWAYS);
        scan.setUid(deployment.scanUid(source.reader()));
        return scan;
    }
}
