package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.sql.bridge.TupleSource;
import io.flinkmpc.sql.csv.CsvTable;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import io.flinkmpc.sql.rows.ColumnTypes;
import io.flinkmpc.sql.rows.RowDataSink;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.plan.nodes.calcite.Expand;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;

/**
 * Reads the tables that have a {@link TupleSource}, for some trees together: once each, and only
 * the columns that the trees use.
 */
final class OwnScans {
    private final StreamExecutionEnvironment environment;
    private final Map<List<String>, List<Calc>> readers = new HashMap<>();
    private final Map<List<String>, Optional<Narrowed>> shared = new HashMap<>();

    OwnScans(StreamExecutionEnvironment environment, Collection<RelNode> trees) {
        this.environment = environment;
        for (RelNode tree : trees) {
            replace(
                    tree,
                    calc -> {
                        readers.computeIfAbsent(nameOf(calc), unused -> new ArrayList<>())
                                .add(calc);
                        return Optional.empty();
                    });
        }
    }

    /** A tree as an input that is parsed straight into pages, if it only picks columns. */
    Optional<MpcInput<?>> direct(RelNode tree) {
        Calc calc = Calc.of(tree);
        if (!(calc.input() instanceof TableScan) || readersOf(calc).size() != 1) {
            return Optional.empty();
        }
        List<ColumnType> types =
                FlinkTypeFactory.toLogicalRowType(calc.type()).getChildren().stream()
                        .map(ColumnTypes::internal)
                        .toList();
        return calc.selection()
                .flatMap(columns -> open(calc, columns))
                .filter(input -> input.types().equals(types));
    }

    /** A tree in which those tables have become streams of rows. */
    RelNode rewrite(RelNode tree) {
        return replace(
                tree,
                calc ->
                        shared.computeIfAbsent(nameOf(calc), unused -> rowsFor(calc))
                                .map(rows -> calc.over(rows).tree()));
    }

    /**
     * Changes the steps that read a table, where they show which columns are used. Tables under a
     * join are left to {@link RemainingScans}.
     */
    private static RelNode replace(RelNode tree, Function<Calc, Optional<RelNode>> change) {
        Calc calc = Calc.of(tree);
        return calc.input() instanceof TableScan
                ? change.apply(calc).orElse(tree)
                : replaceUnderAggregate(tree, change);
    }

    private static RelNode replaceUnderAggregate(
            RelNode node, Function<Calc, Optional<RelNode>> change) {
        if ((node instanceof Aggregate || node instanceof Expand)
                && node.getInput(0) instanceof Project) {
            return Trees.withInputs(node, input -> replace(input, change));
        }
        return node instanceof Project || node instanceof Filter || node instanceof Expand
                ? Trees.withInputs(node, input -> replaceUnderAggregate(input, change))
                : node;
    }

    private Optional<Narrowed> rowsFor(Calc calc) {
        ImmutableBitSet read =
                ImmutableBitSet.union(readersOf(calc).stream().map(Calc::read).toList());
        ImmutableBitSet columns = read.isEmpty() ? ImmutableBitSet.of(0) : read;
        RelDataType type = Narrowed.typeOf(calc.input(), columns);
        return open(calc, columns.toArray())
                .map(input -> RowDataSink.rowsOf(input, FlinkTypeFactory.toLogicalRowType(type)))
                .map(
                        rows ->
                                new Narrowed(
                                        StreamScans.inPlaceOf((TableScan) calc.input(), rows, type),
                                        columns));
    }

    private Optional<MpcInput<?>> open(Calc calc, int[] columns) {
        RelNode scan = calc.input();
        if (!(scan.getTable() instanceof TableSourceTable table)
                || table.abilitySpecs().length > 0) {
            return Optional.empty();
        }
        if (table.tableSource() instanceof TupleSource) {
            TupleSource own = (TupleSource) PartitionPruning.sourceFor(table, readersOf(calc));
            return Optional.of(own.read(environment, columns));
        }
        // A hint may change the table's options.
        return ((TableScan) scan)
                        .getHints().stream()
                                .anyMatch(hint -> hint.hintName.equalsIgnoreCase("OPTIONS"))
                ? Optional.empty()
                : CsvTable.of(table.contextResolvedTable(), table.tableSource(), columns)
                        .map(csv -> csv.read(environment, columns));
    }

    private List<Calc> readersOf(Calc calc) {
        return readers.getOrDefault(nameOf(calc), List.of());
    }

    private static List<String> nameOf(Calc calc) {
        TableScan scan = (TableScan) calc.input();
        List<String> name = new ArrayList<>(scan.getTable().getQualifiedName());
        scan.getHints().stream()
                .filter(hint -> !hint.kvOptions.isEmpty())
                .forEach(hint -> name.add(hint.kvOptions.toString()));
        return name;
    }
}
