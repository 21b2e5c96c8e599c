package io.flinkmpc.sql.planner;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.rows.RowDataEncoder;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalTableScan;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.api.config.ExecutionConfigOptions;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.schema.DataStreamTable;
import org.apache.flink.table.planner.plan.stats.FlinkStatistic;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;
import org.apache.flink.table.types.logical.RowType;

/** Turns trees into streams of {@code RowData} and back, with no conversion of the rows. */
final class Boundary {
    /** Flink takes two scans of the same name for the same rows. */
    private static final AtomicLong SCANS = new AtomicLong();

    private final PlannerBase planner;
    private final StreamExecutionEnvironment users;
    private final SplitOptions options;

    Boundary(PlannerBase planner, StreamExecutionEnvironment users, SplitOptions options) {
        this.planner = planner;
        this.users = users;
        this.options = options;
    }

    /** A join over the given inputs, by relation. */
    MpcJoin join(Rule rule, Map<String, RelNode> inputs) {
        StreamExecutionEnvironment scratch = scratchEnvironment();
        MpcJoin join =
                MpcJoin.of(rule)
                        .parallelism(options.workers().orElse(scratch.getParallelism()))
                        .algorithm(options.algorithm());
        List<RelNode> trees = inputs.values().stream().map(Trees::withoutJoinHints).toList();
        Iterator<DataStream<RowData>> streams = translate(planner, trees, scratch).iterator();
        for (Map.Entry<String, RelNode> input : inputs.entrySet()) {
            RowType type = FlinkTypeFactory.toLogicalRowType(input.getValue().getRowType());
            join = join.input(input.getKey(), RowDataEncoder.forFlink(streams.next(), type));
        }
        return join;
    }

    /** A scan of a stream, which adds no operator to the job. */
    RelNode scan(RelOptCluster cluster, String name, DataStream<RowData> rows, RelDataType type) {
        DataStreamTable<RowData> table =
                new DataStreamTable<>(
                        planner.createRelBuilder().getRelOptSchema(),
                        List.of("flink-mpc", Long.toString(SCANS.incrementAndGet()), name),
                        type,
                        rows,
                        IntStream.range(0, type.getFieldCount()).toArray(),
                        type.getFieldNames().toArray(String[]::new),
                        FlinkStatistic.UNKNOWN(),
                        scala.Option.empty());
        return LogicalTableScan.create(cluster, table, List.of());
    }

    /** Has Flink plan several trees at once, so that they share the scans they have in common. */
    static List<DataStream<RowData>> translate(
            PlannerBase planner, List<RelNode> trees, StreamExecutionEnvironment environment) {
        List<Transformation<?>> roots;
        planner.beforeTranslation();
        try {
            roots =
                    planner.translateToPlan(
                            planner.translateToExecNodeGraph(
                                    planner.optimize(JavaScalaConversionUtil.toScala(trees)),
                                    false));
        } finally {
            planner.afterTranslation();
        }
        List<DataStream<RowData>> streams = new ArrayList<>();
        for (Transformation<?> root : roots.subList(0, trees.size())) {
            @SuppressWarnings("unchecked")
            Transformation<RowData> rows = (Transformation<RowData>) root;
            streams.add(new DataStream<>(environment, rows));
        }
        return streams;
    }

    /**
     * Operators are added to an environment of their own. In the user's they would be run by its
     * next {@code execute()}, whether or not anything reads the table.
     */
    private StreamExecutionEnvironment scratchEnvironment() {

        TableConfig config = planner.getTableConfig();
        StreamExecutionEnvironment scratch =
                new StreamExecutionEnvironment(
                        Configuration.fromMap(users.getConfiguration().toMap()),
                        planner.getFlinkContext().getClassLoader());
        scratch.setRuntimeMode(RuntimeExecutionMode.BATCH);
        scratch.setParallelism(
                IntStream.of(
                                config.get(
                                        ExecutionConfigOptions
                                                .TABLE_EXEC_RESOURCE_DEFAULT_PARALLELISM),
                                config.getConfiguration()
                                        .getOptional(CoreOptions.DEFAULT_PARALLELISM)
                                        .orElse(0),
                                users.getParallelism())
                        .filter(parallelism -> parallelism > 0)
                        .findFirst()
                        .orElse(Runtime.getRuntime().availableProcessors()));
        return scratch;
    }
}
