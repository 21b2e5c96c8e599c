package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.levels.Leaf;
import io.flinkmpc.sql.planner.trees.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.table.planner.plan.nodes.calcite.LogicalExpand;

/** Has Flink repeat the rows of a leaf, with the numbers of the copies beside them. */
final class RowCopies {
    private RowCopies() {}

    /** Takes filters and columns that may read those numbers. All else is computed once a row. */
    static RelNode of(Leaf leaf, List<RexNode> filters, List<RexNode> columns) {
        ImmutableBitSet own = ImmutableBitSet.range(leaf.width());
        Predicate<RexNode> isEarly = e -> own.contains(RelOptUtil.InputFinder.bits(e));
        List<RexNode> late = filters.stream().filter(isEarly.negate()).toList();
        Set<RexNode> found = new LinkedHashSet<>();
        for (RexNode value : Stream.concat(late.stream(), columns.stream()).toList()) {
            replaceParts(
                    value,
                    isEarly,
                    part -> {
                        if (isEarly.test(part)) {
                            found.add(part);
                        }
                        return part;
                    });
        }
        List<RexNode> early = List.copyOf(found);
        RelNode rows =
                Trees.project(
                        Trees.filter(leaf.node(), filters.stream().filter(isEarly).toList()),
                        early);
        RelNode copies =
                expand(
                        leaf.distinct() ? Trees.aggregate(rows, early.size(), List.of()) : rows,
                        leaf);
        UnaryOperator<RexNode> column =
                part ->
                        RexInputRef.of(
                                isEarly.test(part)
                                        ? early.indexOf(part)
                                        : early.size()
                                                + ((RexInputRef) part).getIndex()
                                                - leaf.width()
                                                - 1,
                                copies.getRowType());
        return Trees.project(
                Trees.filter(
                        copies, late.stream().map(e -> replaceParts(e, isEarly, column)).toList()),
                columns.stream().map(e -> replaceParts(e, isEarly, column)).toList());
    }

    /** Replaces the numbers of copies, and the largest parts that read only the leaf's columns. */
    private static RexNode replaceParts(
            RexNode value, Predicate<RexNode> isEarly, UnaryOperator<RexNode> change) {
        if (RelOptUtil.InputFinder.bits(value).isEmpty()) {
            return value;
        }
        return value instanceof RexCall call && !isEarly.test(call)
                ? call.clone(
                        call.getType(),
                        call.getOperands().stream()
                                .map(e -> replaceParts(e, isEarly, change))
                                .toList())
                : change.apply(value);
    }

    /** Appends a number for each way of copying, and one that tells all copies of a row apart. */
    private static RelNode expand(RelNode rows, Leaf leaf) {
        RexBuilder rex = rows.getCluster().getRexBuilder();
        List<List<RexNode>> copies = new ArrayList<>();
        for (int copy = 0; copy < leaf.copiesOfARow(); copy++) {
            List<RexNode> values = new ArrayList<>(Trees.columns(rows));
            int rest = copy;
            for (int times : leaf.copies()) {
                values.add(rex.makeExactLiteral(BigDecimal.valueOf(rest % times)));
                rest /= times;
            }
            values.add(rex.makeBigintLiteral(BigDecimal.valueOf(copy)));
            copies.add(values);
        }
        return LogicalExpand.create(rows, copies, copies.get(0).size() - 1);
    }
}
