package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.sql.bridge.ProfiledSource;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Calc;
import org.apache.calcite.rel.core.Exchange;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexProgram;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.plan.stats.ColumnStats;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.planner.plan.nodes.calcite.Expand;
import org.apache.flink.table.planner.plan.nodes.calcite.Rank;
import org.apache.flink.table.planner.plan.nodes.physical.batch.BatchPhysicalGroupAggregateBase;
import org.apache.flink.table.planner.plan.nodes.physical.batch.BatchPhysicalOverAggregateBase;
import org.apache.flink.table.planner.plan.schema.IntermediateRelTable;
import org.apache.flink.table.planner.plan.schema.TableSourceTable;

/**
 * Estimates the rows of a physical plan from the statistics that Flink has for its scans, after
 * push-down. Calcite's metadata could too, but cannot say that it knows nothing.
 */
final class TreeStatistics {
    /** The part of the rows that an equality keeps, where the column's values are unknown. */
    private static final double EQUAL = 0.15;

    private static final double COMPARED = 0.5;
    private static final double OTHER = 0.25;

    /** The part of the rows that are left as groups, where their keys' values are unknown. */
    private static final double GROUPED = 0.5;

    /** Guessed selectivities are too rough to be multiplied to less than this. */
    private static final double LEAST_JOINED = 0.01;

    private TreeStatistics() {}

    /** Takes the tree's columns that are join keys, on which a source may spend more time. */
    static TableStatistics of(RelNode tree, ImmutableBitSet keys) {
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
        if (node instanceof Calc calc) {
            return calc(calc, keys);
        } else if (node instanceof BatchPhysicalGroupAggregateBase aggregate) {
            return aggregate(aggregate);
        } else if (node instanceof Exchange || node instanceof BatchPhysicalOverAggregateBase) {
            return estimate(node.getInput(0), keys.intersect(Trees.allColumns(node.getInput(0))));
        } else if (node instanceof Rank) {
            return estimate(node.getInput(0), ImmutableBitSet.of()).filtered(OTHER);
        } else if (node instanceof MpcRel ours) {
            return ours(ours);
        } else if (node.getTable() instanceof IntermediateRelTable shared) {
            return estimate(shared.relNode(), keys);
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

    /**
     * A join is taken to follow foreign keys, and so to have the rows of its largest input that
     * pass the filters of all.
     */
    private static TableStatistics combination(RelNode node) {
        List<TableStatistics> inputs =
                node.getInputs().stream()
                        .map(input -> estimate(input, ImmutableBitSet.of()))
                        .toList();
        if (node instanceof Join join && !join.getJoinType().projectsRight()) {
            return inputs.get(0).filtered(COMPARED);
        }
        if (inputs.stream().anyMatch(input -> input.rows().isEmpty())) {
            return TableStatistics.NONE;
        }
        DoubleStream sizes = inputs.stream().mapToDouble(input -> input.rows().orElseThrow());
        double rows = node instanceof Union ? sizes.sum() : sizes.max().orElseThrow();
        double kept =
                node instanceof Union
                        ? inputs.stream().mapToDouble(TreeStatistics::expected).sum()
                                / Math.max(1, rows)
                        : Math.max(
                                LEAST_JOINED,
                                inputs.stream()
                                        .mapToDouble(TableStatistics::kept)
                                        .reduce(1, (x, y) -> x * y));
        return TableStatistics.NONE.withRows(rows).filtered(kept);
    }

    private static TableStatistics ours(MpcRel node) {
        if (node.operator() instanceof Subplan subplan) {
            return estimate(subplan.optimised(), ImmutableBitSet.of());
        }
        if (!(node.operator() instanceof MultiJoin join)) {
            return estimate(node.getInput(0), ImmutableBitSet.of());
        }
        if (join.spec().output().isOneRow()) {
            return TableStatistics.NONE.withRows(1);
        }
        Rule rule = join.spec().rule();
        TableStatistics joined = combination(node);
        if (!rule.isGrouped()) {
            return joined;
        }
        List<Integer> key = new ArrayList<>();
        double combinations = 1;
        for (int column = 0; column < rule.head().size(); column++) {
            if (rule.head().get(column) instanceof HeadTerm.Variable variable) {
                key.add(column);
                combinations *= isFlag(node, column) ? 2 : distinct(node, rule, variable.name());
            }
        }
        return groups(joined, key, combinations);
    }

    /** The values of a variable, by the first input that has it. */
    private static double distinct(RelNode join, Rule rule, String variable) {
        for (Atom atom : rule.atoms()) {
            int column = atom.terms().indexOf(new Term.Variable(variable));
            if (column >= 0) {
                RelNode input = join.getInput(Atoms.inputOf(rule, atom));
                return distinct(estimate(input, ImmutableBitSet.of()), column);
            }
        }
        return 0;
    }

    private static TableStatistics calc(Calc calc, ImmutableBitSet keys) {
        RexProgram program = calc.getProgram();
        List<Integer> sources =
                program.getProjectList().stream()
                        .map(program::expandLocalRef)
                        .map(TreeStatistics::columnOf)
                        .toList();
        TableStatistics input =
                estimate(
                        calc.getInput(),
                        ImmutableBitSet.of(
                                keys.asList().stream()
                                        .map(sources::get)
                                        .filter(source -> source >= 0)
                                        .toList()));
        if (program.getCondition() != null) {
            RexNode condition = program.expandLocalRef(program.getCondition());
            RexBuilder rex = calc.getCluster().getRexBuilder();
            input = input.filtered(selectivity(RexUtil.expandSearch(rex, null, condition), input));
        }
        return picked(input, sources);
    }

    /** Those of some columns; a negative one is computed. */
    private static TableStatistics picked(TableStatistics input, List<Integer> sources) {
        Map<Integer, TableStatistics.Values> columns = new HashMap<>();
        for (int column = 0; column < sources.size(); column++) {
            TableStatistics.Values values = input.columns().get(sources.get(column));
            if (values != null) {
                columns.put(column, values);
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

    private static TableStatistics aggregate(BatchPhysicalGroupAggregateBase aggregate) {
        TableStatistics input =
                picked(
                        estimate(aggregate.getInput(), ImmutableBitSet.of()),
                        IntStream.of(aggregate.grouping()).boxed().toList());
        if (!aggregate.isFinal()) {
            return input;
        }
        List<Integer> key = ImmutableBitSet.range(aggregate.grouping().length).asList();
        double combinations =
                key.stream()
                        .mapToDouble(
                                column -> isFlag(aggregate, column) ? 2 : distinct(input, column))
                        .reduce(1, (left, right) -> left * right);
        return groups(input, key, combinations);
    }

    /** Takes the number of values that the key can have, or 0 if that is unknown. */
    private static TableStatistics groups(
            TableStatistics input, List<Integer> key, double combinations) {
        TableStatistics groups = TableStatistics.NONE.withUniqueKey(key);
        if (combinations == 0 && input.rows().isPresent()) {
            return groups.withRows(input.rows().getAsDouble()).filtered(GROUPED * input.kept());
        }
        double rows =
                combinations > 0
                        ? Math.min(combinations, expected(input))
                        : Double.POSITIVE_INFINITY;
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
        if (table.tableSource() instanceof ProfiledSource source) {
            return source.statistics(keys.toBitSet());
        }
        List<String> names = scan.getRowType().getFieldNames();
        List<List<Integer>> unique =
                table.contextResolvedTable().getResolvedSchema().getPrimaryKey().stream()
                        .map(key -> key.getColumns())
                        .filter(names::containsAll)
                        .map(key -> key.stream().map(names::indexOf).toList())
                        .toList();
        TableStats stats =
                Objects.requireNonNullElse(
                        table.getStatistic().getTableStats(), TableStats.UNKNOWN);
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
}
