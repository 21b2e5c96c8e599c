package io.flinkmpc.runtime;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.rounds.Block;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.core.memory.ManagedMemoryUseCase;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.PartitionTransformation;
import org.apache.flink.streaming.api.transformations.WithBoundedness;
import org.apache.flink.streaming.runtime.partitioner.ForwardPartitioner;

/** Adds the scans and rounds of a deployment to a DataStream job. */
@Internal
public final class StreamRounds {
    /** The weight that Flink SQL gives a hash join, against others in the same slot. */
    private static final int MEMORY_WEIGHT = 128;

    private StreamRounds() {}

    /** A stream with the reader of its records. */
    public record Source<T>(DataStream<T> stream, PageReader<T> reader) {}

    /**
     * Returns the result's stream.
     *
     * @throws QueryException unless the sources are bounded and belong to one batch job
     */
    public static <T> DataStream<T> attach(
            Deployment deployment, List<Source<?>> sources, PageWriter<T> writer) {
        check(sources);
        List<DataStream<Block>> scans = new ArrayList<>();
        sources.forEach(source -> scans.add(scan(deployment, source)));
        DataStream<Block> blocks = union(scans);
        for (int round = 0; round < deployment.lastRound(); round++) {
            blocks = round(deployment, round, blocks, new RoundOutput.Blocks());
        }
        DataStream<T> rows =
                round(
                        deployment,
                        deployment.lastRound(),
                        blocks,
                        new RoundOutput.Results<>(writer));
        rows.getExecutionEnvironment().addOperator(rows.getTransformation());
        return new ResultStream<>(rows);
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

    /** A scan takes the parallelism of its stream, to chain to it, unless that is repartitioned. */
    private static <T> DataStream<Block> scan(Deployment deployment, Source<T> source) {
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
        scan.setSupportsConcurrentExecutionAttempts(false);
        return new DataStream<>(source.stream().getExecutionEnvironment(), scan);
    }

    @SuppressWarnings("unchecked") // Java has no arrays of a generic type.
    private static DataStream<Block> union(List<DataStream<Block>> streams) {
        DataStream<?>[] rest = streams.stream().skip(1).toArray(DataStream<?>[]::new);
        return rest.length == 0 ? streams.get(0) : streams.get(0).union((DataStream<Block>[]) rest);
    }

    /** The parallelism is marked as configured, or the adaptive scheduler would choose its own. */
    private static <T> DataStream<T> round(
            Deployment deployment, int round, DataStream<Block> blocks, RoundOutput<T> output) {
        Routing routing = new Routing(deployment.workers());
        OneInputTransformation<Block, T> step =
                new OneInputTransformation<>(
                        blocks.partitionCustom(routing, routing).getTransformation(),
                        deployment.roundName(round),
                        new RoundOperator<>(deployment, round, output),
                        output.type(),
                        deployment.workers(),
                        true);
        step.setChainingStrategy(ChainingStrategy.HEAD);
        step.setSupportsConcurrentExecutionAttempts(false);
        step.declareManagedMemoryUseCaseAtOperatorScope(
                ManagedMemoryUseCase.OPERATOR, MEMORY_WEIGHT);
        return new DataStream<>(blocks.getExecutionEnvironment(), step);
    }
}
