package io.flinkmpc.sql.planner.sharing;

import io.flinkmpc.sql.planner.keys.AggregateCalls;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.functions.bridging.BridgingSqlAggFunction;

/**
 * Computes an aggregate of a join from a finer one of the same join, which the query has anyway: a
 * total from the sums by group that are compared with it. The finer one is then a {@linkplain
 * Repeats repeat}, and the join runs once.
 */
@Internal
public final class RollUps {
    private final Shapes shapes = new Shapes();
    private final List<Summary> summaries = new ArrayList<>();

    /** An aggregate, with its keys and calls as expressions over the rows below its projections. */
    private record Summary(
            Aggregate aggregate, int rows, List<RexNode> keys, List<List<Object>> calls) {
        boolean covers(Summary other) {
            return rows == other.rows
                    && keys.containsAll(other.keys)
                    && calls.containsAll(other.calls);
        }
    }

    private RollUps() {}

    public static RelNode apply(RelNode tree) {
        RollUps all = new RollUps();
        all.collect(tree);
        return all.summaries.size() < 2 ? tree : all.rewrite(tree);
    }

    private void collect(RelNode node) {
        node.getInputs().forEach(this::collect);
        summaryOf(node).ifPresent(summaries::add);
    }

    private Optional<Summary> summaryOf(RelNode node) {
        if (!(node instanceof Aggregate aggregate)
                || !Aggregate.isSimple(aggregate)
                || !Repeats.endsBlock(node)
                || !Trees.isDeterministic(node)) {
            return Optional.empty();
        }
        RelNode rows = aggregate.getInput();
        List<RexNode> columns = Trees.columns(rows);
        while (rows instanceof Project project && !project.containsOver()) {
            columns = RelOptUtil.pushPastProject(columns, project);
            rows = project.getInput();
        }
        List<List<Object>> calls = new ArrayList<>();
        for (AggregateCall call : aggregate.getAggCallList()) {
            calls.add(
                    List.of(
                            call.getAggregation(),
                            call.isDistinct(),
                            call.getArgList().stream().map(columns::get).toList(),
                            call.hasFilter() ? columns.get(call.filterArg) : true));
        }
        return TableAliases.bearer(rows) instanceof Join
                        && RelOptUtil.getVariablesUsed(node).isEmpty()
                ? Optional.of(
                        new Summary(
                                aggregate,
                                shapes.of(rows),
                                Narrowed.pick(columns, aggregate.getGroupSet()),
                                calls))
                : Optional.empty();
    }

    private RelNode rewrite(RelNode node) {
        Optional<Summary> own =
                summaryOf(node)
                        .filter(
                                summary ->
                                        summary.aggregate().getAggCallList().stream()
                                                .allMatch(RollUps::rollsUp));
        Optional<Summary> finer =
                own.flatMap(
                        coarse ->
                                summaries.stream()
                                        .filter(
                                                other ->
                                                        other.covers(coarse)
                                                                && !coarse.covers(other))
                                        .max(
                                                Comparator.comparingInt(
                                                        other ->
                                                                other.keys().size()
                                                                        + other.calls().size())));
        return finer.isPresent()
                ? rolledUp(own.orElseThrow(), finer.get())
                : Trees.withInputs(node, this::rewrite);
    }

    /** Flink's extremes of floating-point numbers depend on where a NaN comes. */
    private static boolean rollsUp(AggregateCall call) {
        return !call.isDistinct()
                && !(call.getAggregation() instanceof BridgingSqlAggFunction)
                && switch (call.getAggregation().getKind()) {
                    case COUNT, SUM -> true;
                    case MIN, MAX -> !SqlTypeUtil.isApproximateNumeric(call.getType());
                    default -> false;
                };
    }

    private RelNode rolledUp(Summary coarse, Summary fine) {
        RelNode groups = rewrite(fine.aggregate());
        RexBuilder rex = groups.getCluster().getRexBuilder();
        List<RexNode> columns = Trees.columns(groups);
        List<RexNode> inputs = new ArrayList<>();
        coarse.keys().forEach(key -> inputs.add(columns.get(fine.keys().indexOf(key))));
        List<AggregateCall> calls = new ArrayList<>();
        for (int index = 0; index < coarse.calls().size(); index++) {
            AggregateCall call = coarse.aggregate().getAggCallList().get(index);
            boolean counts = call.getAggregation().getKind() == SqlKind.COUNT;
            RexNode partial =
                    columns.get(
                            fine.keys().size() + fine.calls().indexOf(coarse.calls().get(index)));
            calls.add(
                    AggregateCalls.of(
                            counts ? SqlStdOperatorTable.SUM0 : call.getAggregation(),
                            List.of(inputs.size()),
                            counts ? call.getType() : Expressions.nullable(rex, call.getType())));
            inputs.add(
                    counts
                            ? partial
                            : Expressions.cast(
                                    rex, partial, Expressions.nullable(rex, partial.getType())));
        }
        return Trees.conform(
                Trees.aggregate(Trees.project(groups, inputs), coarse.keys().size(), calls),
                coarse.aggregate().getRowType());
    }
}
