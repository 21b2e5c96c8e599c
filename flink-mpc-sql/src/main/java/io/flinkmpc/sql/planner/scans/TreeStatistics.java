package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.sql.bridge.TupleSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.config.OptimizerConfigOptions;
import org.apache.flink.table.catalog.CatalogTable;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.plan.stats.ColumnStats;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.planner.plan.nodes.calcite.Expand;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;
import org.apache.flink.table.planner.utils.ShortcutUtils;

/**
 * Estimates the rows of a tree from its tables' statistics. Calcite's metadata could too, but takes
 * longer to start than a small join runs, and cannot say that it knows nothing.
 */
@Internal
public final class TreeStatistics {
    /** The part of the rows that an equality keeps, where the column's values are unknown. */
    private static final double EQUAL = 0.15;

    private static final double COMPARED = 0.5;
    private static final double OTHER = 0.25;

    /** The part of the rows that are left as groups, where their keys' values are unknown. */
    private static final double GROUPED = 0.5;

    private TreeStatistics() {}

    /** Takes the tree's columns that are join keys, on which a source may spend more time. */
    public static TableStatistics of(RelNode tree, ImmutableBitSet keys) {
        TableStatistics known = estimate(tree, keys);
        Map<Integer, TableStatistics.Values> columns = new HashMap<>(known.columns());
        for (RelDataTypeField field : tree.getRowType().getFieldList()) {
            if (SqlTypeUtil.isString(field.getType())) {
                columns.putIfAbsent(
                        field.getIndex(),
                        new TableStatistics.Values(0, 0, 0, TableStatistics.TEXT_BYTES));
            }
        }
        return new TableStatistics(known.rows(), known.kept(), columns, known.uniqueKeys());
    }

    private static TableStatistics estimate(RelNode node, ImmutableBitSet keys) {
        if (node instanceof Project project) {
            return project(project, keys);
        } else if (node instanceof Filter filter) {
            TableStatistics input = estimate(filter.getInput(), keys);
            boolean dropsOnlyNulls =
                    RelOptUtil.conjunctions(filter.getCondition()).stream()
                            .allMatch(part -> part.isA(SqlKind.IS_NOT_NULL));
            return (dropsOnlyNulls ? input : input.withoutHashes())
                    .filtered(selectivity(filter.getCondition(), input));
        } else if (node instanceof Aggregate aggregate) {
            return aggregate(aggregate);
        } else if (node instanceof Sort sort) {
            TableStatistics input = estimate(sort.getInput(), keys);
            Double limit =
                    sort.fetch instanceof RexLiteral rows ? rows.getValueAs(Double.class) : null;
            if (limit == null || limit >= expected(input)) {
                return input;
            }
            return input.rows().isPresent()
                    ? input.filtered(limit / expected(input))
                    : input.withRows(limit);
        } else if (node instanceof Expand copies) {
            double rows = expected(estimate(copies.getInput(), ImmutableBitSet.of()));
            return Double.isFinite(rows)
                    ? TableStatistics.NONE.withRows(rows * copies.projects().size())
                    : TableStatistics.NONE;
        } else if (node instanceof Values values) {
            return TableStatistics.NONE.withRows(values.getTuples().size());
        } else if (node instanceof Join || node instanceof Union) {
            return combination(node);
        }
        return node instanceof TableScan scan && scan.getTable() instanceof TableSourceTable table
                ? table(scan, table, keys)
                : TableStatistics.NONE;
    }

    private static double expected(TableStatistics known) {
        return known.rows().orElse(Double.POSITIVE_INFINITY) * known.kept();
    }

    /** A join is taken to follow foreign keys, and so to have the rows of its larger input. */
    private static TableStatistics combination(RelNode node) {
        List<TableStatistics> inputs =
                node.getInputs().stream()
                        .map(input -> estimate(input, ImmutableBitSet.of()))
                        .toList();
        if (node instanceof Join join && !join.getJoinType().projectsRight()) {
            return inputs.get(0).filtered(COMPARED);
        }
        DoubleStream sizes = inputs.stream().mapToDouble(TreeStatistics::expected);
        double rows = node instanceof Union ? sizes.sum() : sizes.max().orElseThrow();
        return Double.isFinite(rows) ? TableStatistics.NONE.withRows(rows) : TableStatistics.NONE;
    }

    private static TableStatistics project(Project project, ImmutableBitSet keys) {
        List<Integer> sources =
                project.getProjects().stream().map(TreeStatistics::columnOf).toList();
        TableStatistics input =
                estimate(
                        project.getInput(),
                        ImmutableBitSet.of(
                                keys.asList().stream()
                                        .map(sources::get)
                                        .filter(source -> source >= 0)
                                        .toList()));
        Map<Integer, TableStatistics.Values> columns = new HashMap<>();
        for (int column = 0; column < sources.size(); column++) {
            TableStatistics.Values values = input.columns().get(sources.get(column));
            if (values != null) {
                RexNode written = project.getProjects().get(column);
                boolean sameWords =
                        written instanceof RexInputRef || SqlTypeUtil.isIntType(written.getType());
                columns.put(column, sameWords ? values : values.withoutHashes());
            }
        }
        List<List<Integer>> unique =
                input.uniqueKeys().stream()
                        .filter(sources::containsAll)
                        .map(key -> key.stream().map(sources::indexOf).toList())
                        .toList();
        return new TableStatistics(input.rows(), input.kept(), columns, unique);
    }

    /** The column that an expression passes on, perhaps as another exact number; or -1. */
    private static int columnOf(RexNode expression) {
        if (expression.isA(SqlKind.CAST) && SqlTypeUtil.isExactNumeric(expression.getType())) {
            RexNode operand = ((RexCall) expression).getOperands().get(0);
            return SqlTypeUtil.isIntType(operand.getType()) ? columnOf(operand) : -1;
        }
        return expression instanceof RexInputRef column ? column.getIndex() : -1;
    }

    private static TableStatistics aggregate(Aggregate aggregate) {
        if (aggregate.getGroupType() != Aggregate.Group.SIMPLE) {
            return TableStatistics.NONE;
        }
        TableStatistics groups =
                TableStatistics.NONE.withUniqueKey(
                        ImmutableBitSet.range(aggregate.getGroupCount()).asList());
        TableStatistics input = estimate(aggregate.getInput(), ImmutableBitSet.of());
        double combinations =
                aggregate.getGroupSet().asList().stream()
                        .mapToDouble(
                                column ->
                                        isFlag(aggregate.getInput(), column)
                                                ? 2
                                                : distinct(input, column))
                        .reduce(1, (left, right) -> left * right);
        double rows =
                combinations > 0
                        ? Math.min(combinations, expected(input))
                        : GROUPED * expected(input);
        return Double.isFinite(rows) ? groups.withRows(rows) : groups;
    }

    private static boolean isFlag(RelNode node, int column) {
        return SqlTypeUtil.isBoolean(node.getRowType().getFieldList().get(column).getType());
    }

    private static double distinct(TableStatistics known, int column) {
        TableStatistics.Values values = known.columns().get(column);
        return values == null ? 0 : values.distinct();
    }

    private static double selectivity(RexNode condition, TableStatistics input) {
        List<RexNode> operands = condition instanceof RexCall call ? call.getOperands() : List.of();
        return switch (condition.getKind()) {
            case AND ->
                    operands.stream()
                            .mapToDouble(part -> selectivity(part, input))
                            .reduce(1, (left, right) -> left * right);
            case OR ->
                    Math.min(
                            1,
                            operands.stream().mapToDouble(part -> selectivity(part, input)).sum());
            case EQUALS -> {
                double values =
                        operands.stream()
                                .mapToDouble(side -> distinct(input, columnOf(side)))
                                .max()
                                .orElse(0);
                yield values > 0 ? 1 / values : EQUAL;
            }
            case IS_NOT_NULL, NOT_EQUALS, NOT -> 1;
            case LESS_THAN, LESS_THAN_OR_EQUAL, GREATER_THAN, GREATER_THAN_OR_EQUAL -> COMPARED;
            default -> OTHER;
        };
    }

    private static TableStatistics table(
            TableScan scan, TableSourceTable table, ImmutableBitSet keys) {
        if (table.abilitySpecs().length == 0 && table.tableSource() instanceof TupleSource own) {
            Optional<TableStatistics> profile = own.statistics(keys.toBitSet());
            if (profile.isPresent()) {
                return profile.get();
            }
        }
        List<String> names = scan.getRowType().getFieldNames();
        List<List<Integer>> unique =
                table.contextResolvedTable().getResolvedSchema().getPrimaryKey().stream()
                        .map(key -> key.getColumns())
                        .filter(names::containsAll)
                        .map(key -> key.stream().map(names::indexOf).toList())
                        .toList();
        TableStats stats = stored(scan, table);
        Map<Integer, TableStatistics.Values> columns = new HashMap<>();
        for (RelDataTypeField field : scan.getRowType().getFieldList()) {
            ColumnStats column = stats.getColumnStats().get(field.getName());
            if (column != null) {
                double bytes =
                        SqlTypeUtil.isString(field.getType())
                                ? Objects.requireNonNullElse(
                                        column.getAvgLen(), TableStatistics.TEXT_BYTES)
                                : 0;
                columns.put(
                        field.getIndex(),
                        new TableStatistics.Values(
                                Math.max(
                                        0,
                                        (double) Objects.requireNonNullElse(column.getNdv(), 0L)),
                                0,
                                0,
                                Math.max(0, bytes)));
            }
        }
        OptionalDouble rows =
                stats.getRowCount() < 0
                        ? OptionalDouble.empty()
                        : OptionalDouble.of((double) stats.getRowCount());
        return new TableStatistics(rows, 1, columns, unique);
    }

    /** Those of the catalog, or else of the source: file sizes, or the footers of Parquet. */
    static TableStats stored(TableScan scan, TableSourceTable table) {
        TableStats stats = table.getStatistic().getTableStats();
        if ((stats == null || stats.getRowCount() < 0)
                && !isPartitioned(table)
                && table.tableSource() instanceof SupportsStatisticReport source
                && ShortcutUtils.unwrapTableConfig(scan)
                        .get(
                                OptimizerConfigOptions
                                        .TABLE_OPTIMIZER_SOURCE_REPORT_STATISTICS_ENABLED)) {
            stats = source.reportStatistics();
        }
        return stats == null ? TableStats.UNKNOWN : stats;
    }

    /** Its source would look at every partition, however few the query reads. */
    private static boolean isPartitioned(TableSourceTable table) {
        return table.contextResolvedTable().getResolvedTable() instanceof CatalogTable definition
                && definition.isPartitioned();
    }
}
