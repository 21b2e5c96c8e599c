package io.flinkmpc.sql.planner;

import io.flinkmpc.Algorithm;
import io.flinkmpc.MpcJoin;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.bridge.StatementReader;
import io.flinkmpc.sql.planner.dialect.DialectReader;
import io.flinkmpc.sql.planner.keys.InferredScans;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.nodes.MultiJoin;
import io.flinkmpc.sql.planner.nodes.Optimized;
import io.flinkmpc.sql.planner.trees.Orderings;
import io.flinkmpc.sql.planner.trees.TableAliases;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.bridge.internal.AbstractStreamTableEnvironmentImpl;
import org.apache.flink.table.api.internal.TableImpl;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.operations.PlannerQueryOperation;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;

/** The entry to this package, for one table environment. */
@Internal
public final class FlinkPlanner implements PlannerBridge {
    private final AbstractStreamTableEnvironmentImpl tables;
    private final PlannerBase planner;

    public FlinkPlanner(AbstractStreamTableEnvironmentImpl tables) {
        this.tables = tables;
        this.planner = (PlannerBase) tables.getPlanner();
        useThisThread();
    }

    @Override
    public SplitQuery split(Table query, SplitOptions options) {
        RelNode written = TableAliases.attach(treeOf(query));
        boolean casts = options.textKeys() && !InferredScans.areIn(written);
        Rewriting split =
                inTranslation(
                        () ->
                                Rewriting.of(
                                        planner,
                                        options,
                                        written,
                                        tree -> casts ? KeyMeanings.byCastToText(tree) : tree));
        if (options.algorithm() != Algorithm.AUTO) {
            split.joins().forEach(each -> each.join().check());
        }
        Table result =
                tables.createTable(
                        new PlannerQueryOperation(
                                split.tree(),
                                () -> {
                                    throw new TableException(
                                            "A table of flink-mpc has no SQL text");
                                }));
        // A job gets the statistics anyway, so Flink is asked only for an earlier explanation.
        Function<MultiJoin, MpcJoin> planned =
                join -> {
                    if (join.awaitsStatistics()) {
                        inTranslation(
                                () ->
                                        Optimized.joinsOf(
                                                Optimized.asItStands(planner, split.tree())));
                    }
                    return join.join();
                };
        return new SplitQuery(
                result, split.parts(planned), split.leftToFlink(), Orderings.atTopOf(written));
    }

    @Override
    public DataStream<RowData> rows(Table table) {
        RelNode tree = treeOf(table);
        Transformation<?> root =
                inTranslation(
                        () -> {
                            List<RelNode> plan = List.of(planner.optimize(tree));
                            return planner.translateToPlan(
                                            planner.translateToExecNodeGraph(
                                                    JavaScalaConversionUtil.toScala(plan), false))
                                    .get(0);
                        });
        @SuppressWarnings("unchecked") // Every node of a batch plan gives RowData.
        Transformation<RowData> rows = (Transformation<RowData>) root;
        return new DataStream<>(tables.execEnv(), rows);
    }

    /** Flink's rules read the time of the query, which is set only while it translates. */
    private <T> T inTranslation(Supplier<T> work) {
        useThisThread();
        planner.beforeTranslation();
        try {
            return work.get();
        } finally {
            planner.afterTranslation();
        }
    }

    @Override
    public StatementReader reader(boolean dialect) {
        return dialect ? new DialectReader(tables, planner) : new FlinkReader(tables, planner);
    }

    private RelNode treeOf(Table table) {
        if (table instanceof TableImpl made && !made.getTableEnvironment().equals(tables)) {
            throw new QueryException("The table belongs to another table environment");
        }
        return planner.createRelBuilder().queryOperation(table.getQueryOperation()).build();
    }

    /** Calcite keeps its statistics by thread, and this may not be the environment's first. */
    private void useThisThread() {
        RelOptCluster cluster = planner.plannerContext().getCluster();
        cluster.setMetadataProvider(Objects.requireNonNull(cluster.getMetadataProvider()));
    }
}
