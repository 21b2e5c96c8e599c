package io.flinkmpc.sql.planner.scans;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.table.api.TableConfig;
import org.apache.flink.table.api.config.TableConfigOptions;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.planner.calcite.FlinkContext;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;
import org.apache.flink.table.planner.codegen.CalcCodeGenerator;
import org.apache.flink.table.planner.codegen.CodeGeneratorContext;
import org.apache.flink.table.planner.utils.JavaScalaConversionUtil;
import org.apache.flink.table.planner.utils.ShortcutUtils;
import org.apache.flink.table.runtime.operators.TableStreamOperator;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.RowType;

/**
 * The filters and projections at the top of a tree, as one step over what is below them.
 *
 * @param type the tree's row type
 */
record Calc(RelNode input, List<RexNode> conditions, List<RexNode> columns, RelDataType type) {
    /** Each projection that computes can multiply the size of the merged expressions. */
    private static final int MOST_COMPUTING = 2;

    /** Flink splits longer code, with a parser that takes long to start. */
    private static final int UNSPLIT_LENGTH = 16_000;

    /** A longer expression may gain from the optimiser, which makes a hash set of an IN list. */
    private static final int LONGEST_TEXT = 400;

    static Calc of(RelNode tree) {
        return of(tree, MOST_COMPUTING);
    }

    private static Calc of(RelNode node, int computing) {
        if (node instanceof Filter filter && isMovable(filter.getCondition())) {
            Calc below = of(filter.getInput(), computing);
            List<RexNode> conditions = new ArrayList<>(below.conditions);
            conditions.addAll(RelOptUtil.conjunctions(below.inlined(filter.getCondition())));
            return new Calc(below.input, conditions, below.columns, node.getRowType());
        }
        if (node instanceof Project project
                && !project.containsOver()
                && project.getProjects().stream().allMatch(Calc::isMovable)) {
            int left =
                    project.getProjects().stream().allMatch(RexInputRef.class::isInstance)
                            ? computing
                            : computing - 1;
            if (left >= 0) {
                Calc below = of(project.getInput(), left);
                return new Calc(
                        below.input,
                        below.conditions,
                        project.getProjects().stream().map(below::inlined).toList(),
                        node.getRowType());
            }
        }
        return new Calc(node, List.of(), Trees.columns(node), node.getRowType());
    }

    private static boolean isMovable(RexNode expression) {
        return RexUtil.isDeterministic(expression)
                && !Expressions.isWindow(expression)
                && !Expressions.any(expression, RexSubQuery.class::isInstance)
                && !RexUtil.containsCorrelation(expression);
    }

    private RexNode inlined(RexNode expression) {
        return Expressions.substitute(expression, column -> columns.get(column.getIndex()));
    }

    /** The columns of the input that it reads. */
    ImmutableBitSet read() {
        return Expressions.columnsOf(conditions).union(Expressions.columnsOf(columns));
    }

    /** The input's columns that it passes on, if it does nothing else and takes none twice. */
    Optional<int[]> selection() {
        return conditions.isEmpty()
                        && columns.stream().allMatch(RexInputRef.class::isInstance)
                        && read().cardinality() == columns.size()
                ? Optional.of(
                        columns.stream()
                                .mapToInt(column -> ((RexInputRef) column).getIndex())
                                .toArray())
                : Optional.empty();
    }

    /** The same step over an input that has only some of the columns. */
    Calc over(Narrowed narrowed) {
        return new Calc(
                narrowed.node(),
                conditions.stream().map(narrowed::remap).toList(),
                columns.stream().map(narrowed::remap).toList(),
                type);
    }

    RelNode tree() {
        return Trees.conform(Trees.filter(input, conditions), columns, type);
    }

    /**
     * Its rows, if they can be had without Flink's optimiser, which takes longer than small joins.
     */
    Optional<DataStream<RowData>> translate() {
        boolean selfContained =
                Stream.concat(conditions.stream(), columns.stream())
                        .allMatch(
                                e ->
                                        Expressions.isSelfContained(e)
                                                && e.toString().length() <= LONGEST_TEXT);
        return StreamScans.streamOf(input).filter(unused -> selfContained).map(this::applyTo);
    }

    private DataStream<RowData> applyTo(DataStream<RowData> rows) {
        int[] all = IntStream.range(0, input.getRowType().getFieldCount()).toArray();
        if (selection().filter(selected -> Arrays.equals(selected, all)).isPresent()) {
            return rows;
        }
        FlinkContext flink = ShortcutUtils.unwrapContext(input);
        TableConfig config = TableConfig.getDefault();
        config.setRootConfiguration(flink.getTableConfig());
        config.set(TableConfigOptions.MAX_LENGTH_GENERATED_CODE, UNSPLIT_LENGTH);
        RowType result = FlinkTypeFactory.toLogicalRowType(type);
        RexNode condition =
                RexUtil.composeConjunction(input.getCluster().getRexBuilder(), conditions, true);
        return new DataStream<>(
                rows.getExecutionEnvironment(),
                new OneInputTransformation<>(
                        rows.getTransformation(),
                        "Calc",
                        CalcCodeGenerator.generateCalcOperator(
                                new CodeGeneratorContext(config, flink.getClassLoader())
                                        .setOperatorBaseClass(TableStreamOperator.class),
                                rows.getTransformation(),
                                result,
                                JavaScalaConversionUtil.toScala(columns),
                                scala.Option.apply(condition),
                                false,
                                "Calc"),
                        InternalTypeInfo.of(result),
                        rows.getParallelism(),
                        rows.getTransformation().isParallelismConfigured()));
    }
}
