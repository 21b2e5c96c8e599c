package io.flinkmpc.sql.planner.aggregates;

import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.keys.AggregateCalls;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * Gives the DISTINCT aggregates of each table a grouping of their own. Together they would be
 * grouped by all their arguments, which materialises the product of their values.
 *
 * <p>All the groupings have the same groups. Each fills its own columns and leaves the others NULL,
 * so the largest value of a column in their union is the only one.
 */
@Internal
public final class DistinctSplit {
    private DistinctSplit() {}

    /** The same rows as an aggregate over a block, from several groupings if that is better. */
    public static RelNode apply(JoinBlock block, Aggregate aggregate) {
        List<AggregateCall> calls = aggregate.getAggCallList();
        List<List<Integer>> parts = partsOf(block, calls);
        if (parts.size() < 2
                || !calls.stream().allMatch(call -> Key.isComparable(call.getType()))
                || aggregate.getGroupCount() >= Long.SIZE
                || Set.copyOf(aggregate.getGroupSets()).size() < aggregate.getGroupSets().size()
                || !Trees.isRepeatable(aggregate)) {
            return aggregate;
        }
        List<Aggregate> groupings =
                parts.stream().map(part -> groupingOf(aggregate, part)).toList();
        if (groupings.stream()
                .anyMatch(grouping -> Grouping.obstacle(block, grouping).isPresent())) {
            return aggregate;
        }
        int keys = aggregate.getGroupCount() + (Aggregate.isSimple(aggregate) ? 0 : 1);
        List<RelNode> nullExtended = new ArrayList<>();
        for (int part = 0; part < parts.size(); part++) {
            nullExtended.add(nullExtended(groupings.get(part), keys, calls, parts.get(part)));
        }
        RelNode union = LogicalUnion.create(nullExtended, true);
        List<AggregateCall> picks =
                IntStream.range(keys, keys + calls.size())
                        .mapToObj(
                                column ->
                                        AggregateCalls.of(
                                                SqlStdOperatorTable.MAX,
                                                List.of(column),
                                                Trees.columns(union).get(column).getType()))
                        .toList();
        RelNode merged = Trees.aggregate(union, keys, picks);
        List<RexNode> columns = new ArrayList<>(Trees.columns(merged));
        columns.subList(aggregate.getGroupCount(), keys).clear();
        return Trees.conform(merged, columns, aggregate.getRowType());
    }

    /** The calls by the leaves whose distinct values they need. The others go with the first. */
    private static List<List<Integer>> partsOf(JoinBlock block, List<AggregateCall> calls) {
        Map<ImmutableBitSet, List<Integer>> byLeaves = new LinkedHashMap<>();
        List<Integer> plain = new ArrayList<>();
        for (int index = 0; index < calls.size(); index++) {
            AggregateCall call = calls.get(index);
            ImmutableBitSet leaves =
                    ImmutableBitSet.union(
                            call.getArgList().stream()
                                    .map(block.outputs()::get)
                                    .map(block::leavesOf)
                                    .toList());
            (call.isDistinct() && !leaves.isEmpty()
                            ? byLeaves.computeIfAbsent(leaves, unused -> new ArrayList<>())
                            : plain)
                    .add(index);
        }
        byLeaves.values().stream().findFirst().ifPresent(first -> first.addAll(plain));
        return List.copyOf(byLeaves.values());
    }

    /** With grouping sets, the first call tells a NULL key from one that is not grouped by. */
    private static Aggregate groupingOf(Aggregate aggregate, List<Integer> part) {
        List<AggregateCall> calls = new ArrayList<>();
        if (!Aggregate.isSimple(aggregate)) {
            RelDataType type =
                    aggregate.getCluster().getTypeFactory().createSqlType(SqlTypeName.BIGINT);
            calls.add(
                    AggregateCalls.of(
                            SqlStdOperatorTable.GROUPING, aggregate.getGroupSet().asList(), type));
        }
        part.forEach(index -> calls.add(aggregate.getAggCallList().get(index)));
        return LogicalAggregate.create(
                aggregate.getInput(),
                List.of(),
                aggregate.getGroupSet(),
                aggregate.getGroupSets(),
                calls);
    }

    private static RelNode nullExtended(
            Aggregate grouping, int keys, List<AggregateCall> all, List<Integer> part) {
        RexBuilder rex = grouping.getCluster().getRexBuilder();
        List<RexNode> own = Trees.columns(grouping);
        List<RexNode> columns = new ArrayList<>(own.subList(0, keys));
        for (int index = 0; index < all.size(); index++) {
            RelDataType type = Expressions.nullable(rex, all.get(index).getType());
            int position = part.indexOf(index);
            columns.add(
                    position < 0
                            ? rex.makeNullLiteral(type)
                            : Expressions.cast(rex, own.get(keys + position), type));
        }
        return Trees.project(grouping, columns);
    }
}
