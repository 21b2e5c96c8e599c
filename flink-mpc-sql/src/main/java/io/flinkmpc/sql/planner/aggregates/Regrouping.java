package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.keys.AggregateCalls;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;

/** Builds the aggregate with which Flink combines our finer groups into the query's. */
final class Regrouping {
    private final Aggregate original;
    private final List<RexNode> inputs;
    private final List<AggregateCall> calls = new ArrayList<>();

    /** Starts from the grouping keys, over the rule's result. */
    Regrouping(Aggregate original, List<RexNode> keys) {
        this.original = original;
        this.inputs = new ArrayList<>(keys);
    }

    /** The keys, over the combined rows. */
    List<RexNode> keys() {
        return Trees.columns(original).subList(0, original.getGroupCount());
    }

    /** Aggregates a nullable column of partial results. */
    RexNode combine(SqlAggFunction function, RexNode partial) {
        return add(AggregateCalls.of(function, List.of(input(partial)), partial.getType()));
    }

    /** Keeps a call of the query, with new arguments. */
    RexNode keep(AggregateCall call, List<RexNode> arguments, Optional<RexNode> filter) {
        return add(
                call.withArgList(arguments.stream().map(this::input).toList())
                        .withFilter(filter.map(this::input).orElse(-1)));
    }

    /** Keeps a call of {@code GROUPING}, whose arguments are keys. */
    RexNode grouping(AggregateCall call) {
        return add(
                call.withArgList(
                        call.getArgList().stream().map(original.getGroupSet()::indexOf).toList()));
    }

    RelNode over(RelNode scan) {
        RelNode input = Trees.project(scan, inputs);
        Narrowed keys = new Narrowed(input, original.getGroupSet());
        return Overflows.withChecks(
                LogicalAggregate.create(
                        input,
                        List.of(),
                        keys.positions(original.getGroupSet()),
                        original.getGroupSets().stream().map(keys::positions).toList(),
                        calls));
    }

    private int input(RexNode value) {
        if (!inputs.contains(value)) {
            inputs.add(value);
        }
        return inputs.indexOf(value);
    }

    private RexNode add(AggregateCall call) {
        calls.add(call);
        return new RexInputRef(original.getGroupCount() + calls.size() - 1, call.getType());
    }
}
