package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.runtime.SourceChain;
import io.flinkmpc.runtime.SourceTask;
import io.flinkmpc.sql.rows.RowDataSink;
import io.flinkmpc.sql.rows.RowKeys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import javax.annotation.Nullable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Calc;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexProgram;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.api.transformations.SourceTransformation;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.plan.nodes.exec.ExecEdge;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecCalc;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecExecutionOrderEnforcer;
import org.apache.flink.table.planner.plan.nodes.exec.batch.BatchExecUnion;

/**
 * Finds the inputs of a join whose scans can run in a {@link SourceTask}, and so wait for others.
 */
final class SourceChains {
    /** By the node of a table that several scans read. */
    private static final Map<ExecNode<?>, SourceTask> SHARED =
            Collections.synchronizedMap(new WeakHashMap<>());

    /** A table's node, and the filters and projections after it. */
    private record Branch(ExecNode<?> table, List<Step> steps) {}

    private record Step(RexProgram program, OneInputTransformation<?, ?> operator) {}

    private SourceChains() {}

    /**
     * Whether only filters, projections and unions lie between a node and its tables. They must
     * give the same rows each time, since each scan runs its own copies.
     */
    static boolean mayLeadTo(RelNode input) {
        if (input instanceof Calc calc
                && !calc.getProgram().getExprList().stream().allMatch(RexUtil::isDeterministic)) {
            return false;
        }
        return (input instanceof Calc || input instanceof Union)
                ? input.getInputs().stream().allMatch(SourceChains::mayLeadTo)
                : input instanceof TableScan;
    }

    /**
     * The chain of such an input; null if anything else needs a table's rows, or a connector adds
     * operators.
     */
    static @Nullable SourceChain of(ExecEdge input, RelNode physical, PlannerBase planner) {
        List<Branch> branches = new ArrayList<>();
        collect(input.getSource(), physical, List.of(), planner, branches);
        List<SourceTask.Origin> origins = new ArrayList<>();
        branches.forEach(branch -> origin(branch.table, planner).ifPresent(origins::add));
        if (origins.size() < branches.size() || origins.size() > SourceTask.MOST_INPUTS / 4) {
            return null;
        }
        List<SourceChain.Path> paths =
                branches.stream().map(branch -> path(branch.steps, physical.getRowType())).toList();
        if (branches.stream().allMatch(branch -> hasOneReader(branch.table))) {
            return new SourceChain(new SourceTask(origins, false), paths);
        }
        ExecNode<?> table = branches.get(0).table;
        int scans = branches.size() == 1 ? scansOf(table) : 0;
        return scans > 0 && scans < SourceTask.MOST_INPUTS - 1
                ? new SourceChain(
                        SHARED.computeIfAbsent(table, unused -> new SourceTask(origins, true)),
                        paths)
                : null;
    }

    private static void collect(
            ExecNode<?> node,
            RelNode physical,
            List<Step> later,
            PlannerBase planner,
            List<Branch> branches) {
        List<Step> steps = new ArrayList<>(later);
        if (node instanceof BatchExecCalc) {
            steps.add(
                    0,
                    new Step(
                            ((Calc) physical).getProgram(),
                            (OneInputTransformation<?, ?>) node.translateToPlan(planner)));
        } else if (!(node instanceof BatchExecUnion)) {
            branches.add(new Branch(node, later));
            return;
        }
        for (int input = 0; input < node.getInputEdges().size(); input++) {
            collect(
                    node.getInputEdges().get(input).getSource(),
                    physical.getInput(input),
                    steps,
                    planner,
                    branches);
        }
    }

    /**
     * Keys are read after the last condition, so that the report counts the rows that pass them
     * all.
     */
    private static SourceChain.Path path(List<Step> steps, RelDataType row) {
        int early = steps.size();
        while (early > 0 && steps.get(early - 1).program.getCondition() == null) {
            early--;
        }
        RelDataType earlyRow =
                early == steps.size() ? row : steps.get(early).program.getInputRowType();
        Map<Integer, RowKeys.Field> fields = new HashMap<>();
        for (int column = 0; column < row.getFieldCount(); column++) {
            int source = column;
            for (int step = steps.size() - 1; step >= early && source >= 0; step--) {
                RexProgram program = steps.get(step).program;
                source = sourceOf(program.expandLocalRef(program.getProjectList().get(source)));
            }
            SqlTypeName type =
                    source < 0
                            ? null
                            : earlyRow.getFieldList().get(source).getType().getSqlTypeName();
            if (type == SqlTypeName.INTEGER || type == SqlTypeName.BIGINT) {
                fields.put(column, new RowKeys.Field(source, type == SqlTypeName.BIGINT));
            }
        }
        return new SourceChain.Path(
                steps.stream().<OneInputTransformation<?, ?>>map(Step::operator).toList(),
                new RowKeys(early, fields));
    }

    /** The column that an expression passes on, perhaps as a BIGINT; or -1. */
    private static int sourceOf(RexNode expression) {
        boolean toBigint =
                expression.isA(SqlKind.CAST)
                        && expression.getType().getSqlTypeName() == SqlTypeName.BIGINT;
        RexNode value = toBigint ? ((RexCall) expression).getOperands().get(0) : expression;
        return value instanceof RexInputRef column ? column.getIndex() : -1;
    }

    private static Optional<SourceTask.Origin> origin(ExecNode<?> table, PlannerBase planner) {
        Transformation<?> rows = table.translateToPlan(planner);
        List<Transformation<?>> awaited = List.of();
        if (table instanceof BatchExecExecutionOrderEnforcer) {
            // It holds a source back until the keys of its partitions are known, as our task can.
            awaited = List.of(rows.getInputs().get(0));
            rows = rows.getInputs().get(1);
        }
        List<OneInputTransformation<?, ?>> parser = List.of();
        if (RowDataSink.parses(rows)) {
            parser = List.of((OneInputTransformation<?, ?>) rows);
            rows = rows.getInputs().get(0);
        }
        return rows instanceof SourceTransformation<?, ?, ?>
                ? Optional.of(new SourceTask.Origin(rows, parser, awaited))
                : Optional.empty();
    }

    /** Whether a single way leads from a node to a join. */
    private static boolean hasOneReader(ExecNode<?> node) {
        List<ExecNode<?>> readers = Readers.of(noted(node));
        return readers.size() == 1
                && (readers.get(0) instanceof MultiJoin.Exec || hasOneReader(readers.get(0)));
    }

    /** The scans that read a node through filters and projections; 0 if anything else reads it. */
    private static int scansOf(ExecNode<?> node) {
        int scans = 0;
        for (ExecNode<?> reader : Readers.of(noted(node))) {
            int own =
                    reader instanceof MultiJoin.Exec
                            ? 1
                            : reader instanceof BatchExecCalc ? scansOf(reader) : 0;
            if (own == 0) {
                return 0;
            }
            scans += own;
        }
        return scans;
    }

    /** Flink puts an enforcer between a table and its readers after those have been noted. */
    private static ExecNode<?> noted(ExecNode<?> node) {
        return node instanceof BatchExecExecutionOrderEnforcer
                ? node.getInputEdges().get(1).getSource()
                : node;
    }
}
