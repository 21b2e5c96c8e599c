package io.flinkmpc.sql.planner;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.sql.bridge.PlannerBridge;
import io.flinkmpc.sql.bridge.Spellings;
import io.flinkmpc.sql.bridge.SplitOptions;
import io.flinkmpc.sql.bridge.SplitQuery;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Snapshot;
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
    }

    @Override
    public SplitQuery split(Table query, SplitOptions options) {
        RelNode written = treeOf(query);
        if (Trees.hasSubquery(written) && Trees.contains(written, Snapshot.class)) {
            return new SplitQuery(
                    query,
                    List.of(),
                    List.of("every join: the query has both a subquery and a lookup join"));
        }
        Splitter splitter = new Splitter(new Boundary(planner, tables.execEnv(), options));
        RelNode compared = options.textKeys() ? TextKeys.apply(written) : written;
        RelNode split = splitter.rewrite(new Normalizer(planner).normalize(compared));
        if (!splitter.parts().isEmpty()) {
            split = Trees.withoutJoinHints(split);
        }
        Table result =
                tables.createTable(
                        new PlannerQueryOperation(
                                Trees.conform(split, written.getRowType()),
                                () -> {
                                    throw new TableException(
                                            "A table of flink-mpc has no SQL text");
                                }));
        return new SplitQuery(result, splitter.parts(), splitter.leftToFlink());
    }

    @Override
    public DataStream<RowData> rows(Table table) {
        return new Boundary(planner, tables.execEnv(), SplitOptions.DEFAULT).rows(treeOf(table));
    }

    @Override
    public Spellings spellings(String sql) {
        return new NameCollector(tables, planner.createFlinkPlanner().parser().parseSqlList(sql))
                .applyTo(sql);
    }

    private RelNode treeOf(Table table) {
        if (table instanceof TableImpl made && !made.getTableEnvironment().equals(tables)) {
            throw new QueryException("The table belongs to another table environment");
        }
        return planner.createRelBuilder().queryOperation(table.getQueryOperation()).build();
    }
}
