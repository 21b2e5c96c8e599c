package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import io.flinkmpc.sql.rows.RowDataEncoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.configuration.BatchExecutionOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.api.config.ExecutionConfigOptions;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;
import org.apache.flink.table.types.logical.RowType;

/** Turns trees into streams of {@code RowData} and back, with no conversion of the rows. */
@Internal
public final class Boundary {
    private final PlannerBase planner;
    private final StreamExecutionEnvironment users;
    private final SplitOptions options;

    public Boundary(PlannerBase planner, StreamExecutionEnvironment users, SplitOptions options) {
        this.planner = planner;
        this.users = users;
        this.options = options;
    }

    /** A join over the given inputs, by relation. */
    public MpcJoin join(Rule rule, Map<String, RelNode> named) {
        Map<String, RelNode> inputs = new LinkedHashMap<>();
        named.forEach((name, tree) -> inputs.put(name, TableAliases.without(tree)));
        StreamExecutionEnvironment scratch = scratchEnvironment();
        MpcJoin join =
                MpcJoin.of(rule)
                        .parallelism(options.workers().orElse(scratch.getParallelism()))
                        .algorithm(options.algorithm())
                        .withAnyResultParallelism();
        OwnScans scans = new OwnScans(scratch, inputs.values());
        Map<String, MpcInput<?>> direct = new HashMap<>();
        List<RelNode> others = new ArrayList<>();
        inputs.forEach(
                (name, tree) ->
                        scans.direct(tree)
                                .ifPresentOrElse(
                                        input -> direct.put(name, input),
                                        () ->
                                                others.add(
                                                        RemainingScans.rewrite(
                                                                scans.rewrite(
                                                                        Trees.withoutJoinHints(
                                                                                tree)),
                                                                scratch))));
        Iterator<DataStream<RowData>> streams = translate(others, scratch).iterator();
        for (Map.Entry<String, RelNode> input : inputs.entrySet()) {
            RowType type = FlinkTypeFactory.toLogicalRowType(input.getValue().getRowType());
            MpcInput<?> own = direct.get(input.getKey());
            join.input(
                    input.getKey(),
                    own != null ? own : RowDataEncoder.forFlink(streams.next(), type));
        }
        return join;
    }

    /** The part of a query that is left to Flink, reading its CSV tables through our parser. */
    public RelNode withOwnScans(RelNode tree) {
        return RemainingScans.rewrite(TableAliases.without(tree), scratchEnvironment());
    }

    /** A scan of a tree's rows, which are computed once however many trees come to hold it. */
    public RelNode once(RelNode tree) {
        StreamExecutionEnvironment scratch = scratchEnvironment();
        RelNode plain = Trees.withoutJoinHints(TableAliases.without(tree));
        RelNode read =
                RemainingScans.rewrite(
                        new OwnScans(scratch, List.of(plain)).rewrite(plain), scratch);
        DataStream<RowData> rows = translate(List.of(read), scratch).get(0);
        return TableAliases.bearer(plain) instanceof Aggregate total && total.getGroupCount() == 0
                ? StreamScans.ofOneRow(tree, "shared", rows, tree.getRowType())
                : StreamScans.of(tree, "shared", rows, tree.getRowType());
    }

    /** The rows of a tree, in the user's environment. */
    public DataStream<RowData> rows(RelNode tree) {
        RelNode rewritten = new OwnScans(scratchEnvironment(), List.of(tree)).rewrite(tree);
        return translate(List.of(rewritten), users).get(0);
    }

    private List<DataStream<RowData>> translate(
            List<RelNode> trees, StreamExecutionEnvironment environment) {
        IdentityHashMap<RelNode, Transformation<RowData>> done = new IdentityHashMap<>();
        trees.forEach(
                tree ->
                        Calc.of(tree)
                                .translate()
                                .ifPresent(rows -> done.put(tree, rows.getTransformation())));
        List<RelNode> rest = trees.stream().filter(tree -> !done.containsKey(tree)).toList();
        if (!rest.isEmpty()) {
            Iterator<Transformation<RowData>> optimised = optimise(rest).iterator();
            rest.forEach(tree -> done.put(tree, optimised.next()));
        }
        return trees.stream()
                .map(tree -> new DataStream<>(environment, Objects.requireNonNull(done.get(tree))))
                .toList();
    }

    /** Has Flink plan several trees at once, so that they share the scans they have in common. */
    private List<Transformation<RowData>> optimise(List<RelNode> trees) {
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
        List<Transformation<RowData>> streams = new ArrayList<>();
        for (Transformation<?> root : roots.subList(0, trees.size())) {
            @SuppressWarnings("unchecked")
            Transformation<RowData> rows = (Transformation<RowData>) root;
            streams.add(rows);
        }
        return streams;
    }

    /**
     * Operators are added to an environment of their own. In the user's they would be run by its
     * next {@code execute()}, whether or not anything reads the table.
     */
    private StreamExecutionEnvironment scratchEnvironment() {
        TableConfig config = planner.getTableConfig();
        Configuration settings = Configuration.fromMap(users.getConfiguration().toMap());
        settings.addAll(config.getConfiguration());
        // A new environment would make the user's listeners again, which not all of them allow.
        settings.removeConfig(DeploymentOptions.JOB_LISTENERS);
        // Flink's scheduler takes this limit from the job's parallelism, not from the one set
        // below.
        if (!settings.contains(BatchExecutionOptions.ADAPTIVE_AUTO_PARALLELISM_MAX_PARALLELISM)) {
            settings.set(
                    BatchExecutionOptions.ADAPTIVE_AUTO_PARALLELISM_MAX_PARALLELISM,
                    config.getConfiguration()
                            .getOptional(CoreOptions.DEFAULT_PARALLELISM)
                            .orElse(users.getParallelism()));
        }
        StreamExecutionEnvironment scratch =
                new StreamExecutionEnvironment(
                        settings, planner.getFlinkContext().getClassLoader());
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
