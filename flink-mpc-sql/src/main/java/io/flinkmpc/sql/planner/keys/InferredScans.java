package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.bridge.InferredTables;
import io.flinkmpc.sql.planner.trees.Children;
import java.util.Optional;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.TableScan;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.catalog.CatalogBaseTable;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;

/** Finds the scans of {@link InferredTables}. */
@Internal
public final class InferredScans {
    private InferredScans() {}

    /** Whether a tree or one of its subqueries has such a scan. */
    public static boolean areIn(RelNode tree) {
        return Children.distinct(tree).stream().anyMatch(node -> spelledIn(node).isPresent());
    }

    /** For such a scan, the database that has its table with the spellings. */
    public static Optional<String> spelledIn(RelNode node) {
        if (!(node instanceof TableScan && node.getTable() instanceof TableSourceTable table)) {
            return Optional.empty();
        }
        CatalogBaseTable definition = table.contextResolvedTable().getTable();
        try {
            return Optional.ofNullable(definition.getOptions().get(InferredTables.SPELLED_IN));
        } catch (TableException e) {
            // The table of a DataStream refuses to list its options.
            return Optional.empty();
        }
    }
}
