package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.binding.Schema;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.sql.bridge.JoinRuns;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.rows.ColumnTypes;
import io.flinkmpc.sql.rows.RowDataEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.nodes.exec.ExecEdge;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNodeConfig;
import org.apache.flink.table.planner.plan.nodes.exec.InputProperty;
import org.apache.flink.table.planner.plan.utils.FlinkRelOptUtil;
import org.apache.flink.table.types.logical.RowType;

/**
 * A multi-way join. Its plan is chosen last, when Flink has pushed filters and partitions into the
 * sources below it and has asked them for their statistics.
 */
@Internal
public final class MultiJoin implements Operator {
    /** What Flink assumes of a table without statistics: too many to broadcast. */
    static final double UNKNOWN_ROWS = 1e8;

    private final PlannerBase planner;
    private final JoinSpec spec;
    private final SplitOptions options;
    private final int workers;
    private final String signature;
    private final List<RowType> inputTypes;
    private final JoinRuns runs;
    private Set<String> fromSources = Set.of();
    @Nullable private List<TableStatistics> statistics;

    /** Takes the inputs in the order of the rule's relations. */
    public MultiJoin(
            PlannerBase planner, JoinSpec spec, List<RelNode> inputs, SplitOptions options) {
        this.planner = planner;
        this.spec = spec;
        this.options = options;
        this.workers = new JobSettings(planner).workers(options.workers());
        this.signature = List.of(spec.signature(), workers, options.algorithm()).toString();
        this.inputTypes =
                inputs.stream()
                        .map(input -> FlinkTypeFactory.toLogicalRowType(input.getRowType()))
                        .toList();
        this.runs =
                JoinRuns.of(
                        inputs.stream()
                                .map(FlinkRelOptUtil::getDigest)
                                .collect(Collectors.joining("\n", signature, "")));
    }

    /** Its node, over the inputs that it was made for. */
    public RelNode over(List<RelNode> inputs) {
        return MpcRel.of(inputs.get(0).getCluster(), this, inputs, spec.output().type());
    }

    public JoinSpec spec() {
        return spec;
    }

    /** The same object for all joins that Flink would run as one. */
    public JoinRuns runs() {
        return runs;
    }

    @Override
    public String name() {
        return "MpcJoin";
    }

    @Override
    public Map<String, String> terms() {
        return Map.of("rule", spec.rule().toString());
    }

    @Override
    public String signature() {
        return signature;
    }

    @Override
    public double rows(List<RelNode> inputs, RelMetadataQuery metadata) {
        return spec.output().isOneRow() ? 1 : UNKNOWN_ROWS;
    }

    /** Whether its plan has yet to get the statistics that it depends on. */
    public boolean awaitsStatistics() {
        return statistics == null && join().usesStatistics();
    }

    /** Takes the statistics of its physical inputs, once: a source may read its keys for them. */
    void estimate(List<RelNode> inputs) {
        if (awaitsStatistics()) {
            MpcJoin join = join();
            List<TableStatistics> known = new ArrayList<>();
            for (String relation : spec.rule().relations()) {
                ImmutableBitSet keys = ImmutableBitSet.fromBitSet(join.keyColumns(relation));
                known.add(TreeStatistics.of(inputs.get(known.size()), keys));
            }
            statistics = known;
            fromSources =
                    IntStream.range(0, inputs.size())
                            .filter(input -> SourceChains.mayLeadTo(inputs.get(input)))
                            .mapToObj(spec.rule().relations()::get)
                            .collect(Collectors.toSet());
        }
    }

    /** The join without inputs, with the statistics that it has so far. */
    public MpcJoin join() {
        return join(spec);
    }

    private MpcJoin join(JoinSpec named) {
        MpcJoin join =
                MpcJoin.of(named.rule())
                        .parallelism(workers)
                        .algorithm(options.algorithm())
                        .withAnyResultParallelism()
                        .expectJob(new JobSettings(planner).options(), fromSources);
        named.tests().forEach((label, test) -> join.test(label, test.code()));
        named.ranking().ifPresent(join::first);
        named.broadcast().forEach(join::broadcast);
        for (int input = 0; statistics != null && input < statistics.size(); input++) {
            join.expect(named.rule().relations().get(input), statistics.get(input));
        }
        return join;
    }

    /** Plans it and drops the plan, to meet any fault while Flink can still take the query. */
    public void check() {
        List<Schema> schemas = new ArrayList<>();
        for (String relation : spec.rule().relations()) {
            RowType type = inputTypes.get(schemas.size());
            schemas.add(
                    new Schema(
                            relation,
                            type.getFieldNames(),
                            type.getChildren().stream().map(ColumnTypes::internal).toList()));
        }
        StreamExecutionEnvironment scratch = new JobSettings(planner).scratchEnvironment();
        join().plan(
                        schemas,
                        workers,
                        scratch.getConfig().getSerializerConfig(),
                        scratch.getConfiguration());
    }

    @Override
    public ExecNode<?> toExecNode(RelNode physical) {
        estimate(physical.getInputs());
        return new Exec(physical);
    }

    final class Exec extends MpcExecNode {
        private final RelNode physical;
        private JoinSpec named = spec;
        private boolean connected;

        Exec(RelNode physical) {
            super(physical, InputProperty.DamBehavior.BLOCKING);
            this.physical = physical;
        }

        @Override
        public void setInputEdges(List<ExecEdge> edges) {
            super.setInputEdges(edges);
            if (!connected) {
                connected = true;
                CsvReaders.replaceBelow(this, physical);
                Readers.noteBelow(this);
            }
        }

        @Override
        public String getDescription() {
            return "%s(rule=[%s], workers=[%s])".formatted(name(), named.rule(), workers);
        }

        @Override
        protected Transformation<RowData> translateToPlanInternal(
                PlannerBase translator, ExecNodeConfig config) {
            StreamExecutionEnvironment scratch = new JobSettings(planner).scratchEnvironment();
            // The joins below take their names first.
            getInputEdges().forEach(edge -> edge.translateToPlan(translator));
            named = spec.named(JoinNames.claim(spec.rule().name(), planner, translator));
            MpcJoin join = join(named);
            for (int input = 0; input < inputTypes.size(); input++) {
                ExecEdge edge = getInputEdges().get(input);
                RelNode below = physical.getInput(input);
                DataStream<RowData> rows = new DataStream<>(scratch, input(input, translator));
                join.input(
                        spec.rule().relations().get(input),
                        RowDataEncoder.forFlink(
                                rows, spec.columnNames().get(input), inputTypes.get(input)),
                        SourceChains.mayLeadTo(below)
                                ? SourceChains.of(edge, below, translator)
                                : null,
                        Readers.scansBeside(edge));
            }
            return build(join, spec.output()).getTransformation();
        }

        private <T> DataStream<RowData> build(MpcJoin join, JoinSpec.Output<T> output) {
            MpcResult<T> result = join.build(columns -> output.decoder());
            runs.add(result);
            options.onBuilt().accept(result);
            return output.finish().apply(result.rows());
        }
    }
}
