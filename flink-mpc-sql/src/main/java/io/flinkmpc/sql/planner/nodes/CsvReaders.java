package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.sql.csv.CsvTable;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.TableScan;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.hint.FlinkHints;
import org.apache.flink.table.planner.plan.abilities.source.FilterPushDownSpec;
import org.apache.flink.table.planner.plan.abilities.source.ProjectPushDownSpec;
import org.apache.flink.table.planner.plan.abilities.source.SourceAbilitySpec;
import org.apache.flink.table.planner.plan.nodes.calcite.LegacySink;
import org.apache.flink.table.planner.plan.nodes.calcite.Sink;
import org.apache.flink.table.planner.plan.nodes.exec.ExecEdge;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecTableSourceScan;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;

/**
 * Gives the scans of CSV tables our parser. That happens last, in the execution plan, so that Flink
 * prunes and shares them like any scans. A join of ours does it for the scans below it. This node
 * does it for a query in which Flink joins or aggregates such a table, and passes the rows on.
 */
@Internal
public final class CsvReaders implements Operator {
    private CsvReaders() {}

    /** A tree with this node at its top or under its sink, if it has a use for it. */
    public static RelNode whereNeeded(RelNode tree) {
        if (tree instanceof Sink || tree instanceof LegacySink) {
            return Trees.withInputs(tree, CsvReaders::whereNeeded);
        }
        return hasCsv(tree, false) ? MpcRel.over(tree, new CsvReaders()) : tree;
    }

    private static boolean hasCsv(RelNode node, boolean readsAll) {
        if (node instanceof MpcRel ours && !(ours.operator() instanceof Barrier)) {
            return false;
        }
        if (node instanceof TableScan && node.getTable() instanceof TableSourceTable table) {
            return readsAll
                    && CsvTable.of(table.contextResolvedTable(), table.tableSource(), new int[0])
                            .isPresent();
        }
        boolean below = readsAll || node instanceof Join || node instanceof Aggregate;
        return node.getInputs().stream().anyMatch(input -> hasCsv(input, below));
    }

    @Override
    public String name() {
        return "MpcCsvReaders";
    }

    @Override
    public ExecNode<?> toExecNode(RelNode physical) {
        return new MpcExecNode.PassThrough(physical) {
            @Override
            public void setInputEdges(List<ExecEdge> edges) {
                super.setInputEdges(edges);
                replaceBelow(this, physical);
            }
        };
    }

    /** Changes the scans below a node that has just got its inputs, before any is translated. */
    static void replaceBelow(ExecNode<?> top, RelNode physical) {
        replaceBelow(top, physical, new HashSet<>());
    }

    private static void replaceBelow(ExecNode<?> node, RelNode physical, Set<ExecNode<?>> seen) {
        if (!seen.add(node)) {
            return;
        }
        if (node instanceof BatchExecTableSourceScan scan) {
            ourReader((TableScan) physical).ifPresent(scan.getTableSourceSpec()::setTableSource);
        }
        for (int input = 0; input < node.getInputEdges().size(); input++) {
            replaceBelow(
                    node.getInputEdges().get(input).getSource(), physical.getInput(input), seen);
        }
    }

    private static Optional<CsvTable> ourReader(TableScan scan) {
        // A hint may change the table's options.
        if (!(scan.getTable() instanceof TableSourceTable table)
                || !FlinkHints.getHintedOptions(scan.getHints()).isEmpty()) {
            return Optional.empty();
        }
        int[] columns = IntStream.range(0, scan.getRowType().getFieldCount()).toArray();
        for (SourceAbilitySpec ability : table.abilitySpecs()) {
            if (ability instanceof ProjectPushDownSpec projection) {
                columns =
                        Stream.of(projection.getProjectedFields()).mapToInt(at -> at[0]).toArray();
            } else if (!(ability instanceof FilterPushDownSpec)) {
                // Flink keeps a filter above a file source, but leaves the rest to it.
                return Optional.empty();
            }
        }
        return columns.length == 0
                ? Optional.empty()
                : CsvTable.of(table.contextResolvedTable(), table.tableSource(), columns);
    }
}
