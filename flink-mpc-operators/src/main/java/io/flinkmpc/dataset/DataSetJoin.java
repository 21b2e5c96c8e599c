package io.flinkmpc.dataset;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.PlannedJob;
import io.flinkmpc.binding.RecordEncoder;
import io.flinkmpc.binding.RowDecoder;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.rounds.Block;
import io.flinkmpc.runtime.BlockType;
import io.flinkmpc.runtime.Deployment;
import io.flinkmpc.runtime.PageReader;
import io.flinkmpc.runtime.RoundOutput;
import io.flinkmpc.runtime.Routing;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.java.DataSet;
import org.apache.flink.api.java.ExecutionEnvironment;
import org.apache.flink.api.java.operators.MapPartitionOperator;
import org.apache.flink.api.java.operators.Operator;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.types.Row;

/**
 * Runs a join or join-aggregate over {@code DataSet}s.
 *
 * <pre>{@code
 * DataSetResult result = DataSetJoin.of(MpcJoin.of("Q(a, c) :- R(a, b), S(b, c)").parallelism(8))
 *         .input("R", r).input("S", s)
 *         .build();
 * result.rows().output(format);
 * LoadReport report = result.report(env.execute());
 * }</pre>
 */
@SuppressWarnings("deprecation") // All of the DataSet API is deprecated.
public final class DataSetJoin {
    private final MpcJoin join;
    private final Map<String, Input<?>> inputs = new LinkedHashMap<>();

    private DataSetJoin(MpcJoin join) {
        this.join = join;
    }

    /** Starts from a rule's text, with the default settings. */
    public static DataSetJoin of(String rule) {
        return of(MpcJoin.of(rule));
    }

    /** Takes the rule and all settings, but no inputs, from {@code join}. */
    public static DataSetJoin of(MpcJoin join) {
        return new DataSetJoin(join);
    }

    /** Gives a relation its rows, as {@link MpcJoin#input} does for a stream. */
    public <T> DataSetJoin input(String relation, DataSet<T> rows, String... fields) {
        RecordEncoder<T> encoder = RecordEncoder.of(relation, rows.getType(), List.of(fields));
        if (inputs.putIfAbsent(relation, new Input<>(rows, encoder)) != null) {
            throw new QueryException("Input " + relation + " is given twice");
        }
        return this;
    }

    /** Adds the join to its inputs' job. */
    public DataSetResult build() {
        if (inputs.isEmpty()) {
            throw new QueryException(
                    "No input is given for relation " + join.rule().relations().get(0));
        }
        ExecutionEnvironment environment =
                inputs.values().iterator().next().rows().getExecutionEnvironment();
        Configuration options = environment.getConfiguration();
        PlannedJob job =
                join.plan(
                        inputs.values().stream().map(input -> input.encoder().schema()).toList(),
                        environment.getParallelism(),
                        environment.getConfig().getSerializerConfig(),
                        options);
        Deployment deployment = job.deployment().asChain();
        DataSet<Block> blocks =
                union(inputs.values().stream().map(input -> input.scan(job, deployment)).toList());
        for (int round = 0; round < deployment.lastRound(); round++) {
            blocks = round(deployment, round, blocks, new RoundOutput.Blocks(), options);
        }
        RoundOutput<Row> results = new RoundOutput.Results<>(job.bound().writer(RowDecoder::new));
        return new DataSetResult(
                round(deployment, deployment.lastRound(), blocks, results, options), job);
    }

    private static DataSet<Block> union(List<DataSet<Block>> scans) {
        return scans.stream().reduce(DataSet::union).orElseThrow();
    }

    private static <T> DataSet<T> round(
            Deployment deployment,
            int round,
            DataSet<Block> blocks,
            RoundOutput<T> output,
            Configuration options) {
        Routing routing = new Routing(deployment.workers(), false);
        return new MapPartitionOperator<>(
                        blocks.partitionCustom(routing, routing)
                                .setParallelism(deployment.workers()),
                        output.type(),
                        new RoundFunction<>(deployment, round, output, options),
                        deployment.name())
                .name(deployment.roundName(round))
                .setParallelism(deployment.workers());
    }

    private record Input<T>(DataSet<T> rows, RecordEncoder<T> encoder) {
        DataSet<Block> scan(PlannedJob job, Deployment deployment) {
            PageReader<T> reader = job.bound().reader(encoder.schema(), encoder);
            MapPartitionOperator<T, Block> scan =
                    new MapPartitionOperator<>(
                                    rows,
                                    BlockType.INSTANCE,
                                    new ScanFunction<>(deployment, reader),
                                    deployment.name())
                            .name(deployment.scanName(reader));
            return rows instanceof Operator<?, ?> producer
                    ? scan.setParallelism(producer.getParallelism())
                    : scan;
        }
    }
}
