package io.flinkmpc.sql.planner;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import io.flinkmpc.sql.bridge.StatementReader;
import io.flinkmpc.sql.planner.dialect.DialectReader;
import io.flinkmpc.sql.planner.keys.InferredScans;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.scans.Boundary;
import io.flinkmpc.sql.planner.trees.TableAliases;
import java.util.Objects;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.bridge.internal.AbstractStreamTableEnvironmentImpl;
import org.apache.flink.table.api.internal.TableImpl;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.operations.PlannerQueryOperation;

/** The entry to this package, for one table environment. */
@Internal
public final class FlinkPlanner implements PlannerBridge {
    private final AbstractStreamTableEnvironmentImpl tables;
    private final PlannerBase planner;

    public FlinkPlanner(AbstractStreamTableEnvironmentImpl tables) {
        this.tables = tables;
        this.planner = (PlannerBase) tables.getPlanner();
        // Calcite keeps its statistics by thread, and this may not be the environment's first.
        RelOptCluster cluster = planner.plannerContext().getCluster();
        cluster.setMetadataProvider(Objects.requireNonNull(cluster.getMetadataProvider()));
    }

    @Override
    public SplitQuery split(Table query, SplitOptions options) {
        RelNode written = TableAliases.attach(treeOf(query));
        boolean casts = options.textKeys() && !InferredScans.areIn(written);
        Rewriting split =
                Rewriting.of(
                        planner,
                        new Boundary(planner, tables.execEnv(), options),
                        written,
                        tree -> casts ? KeyMeanings.byCastToText(tree) : tree);
        Table result =
                tables.createTable(
                        new PlannerQueryOperation(
                                split.tree(),
                                () -> {
                                    throw new TableException(
                                            "A table of flink-mpc has no SQL text");
                                }));
        return new SplitQuery(result, split.parts(), split.leftToFlink(), split.order());
    }

    @Override
    public DataStream<RowData> rows(Table table) {
        return new Boundary(planner, tables.execEnv(), SplitOptions.DEFAULT).rows(treeOf(table));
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
}
