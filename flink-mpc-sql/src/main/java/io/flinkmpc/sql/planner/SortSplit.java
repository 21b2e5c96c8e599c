package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.keys.FloatOrder;
import io.flinkmpc.sql.planner.blocks.FirstRows;
import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.keys.KeyMeanings;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Splits the tree under an ORDER BY or LIMIT. A block right under a LIMIT learns that only its
 * first rows are needed; Flink's sort stays above it, and merges those of the workers.
 */
final class SortSplit {
    private final Splitter splitter;

    SortSplit(Splitter splitter) {
        this.splitter = splitter;
    }

    Narrowed rewrite(Sort sort, ImmutableBitSet read) {
        ImmutableBitSet needed = read.union(ImmutableBitSet.of(sort.getCollation().getKeys()));
        long count = rowsNeeded(sort);
        Optional<JoinBlock> block =
                count > 0 ? splitter.joins().blockAt(sort.getInput()) : Optional.empty();
        if (block.isEmpty()) {
            Narrowed input = splitter.rewrite(sort.getInput(), needed);
            return new Narrowed(sorted(input, sort), input.kept());
        }
        ImmutableBitSet kept = needed.isEmpty() ? ImmutableBitSet.of(0) : needed;
        FirstRows first = new FirstRows(block.get(), sort.getCollation(), count);
        RelNode rows =
                splitter.runner()
                        .first(
                                block.get(),
                                Splitter.valuesOf(block.get().outputs(), needed, sort),
                                Narrowed.typeOf(sort, kept),
                                first);

        return new Narrowed(sorted(new Narrowed(rows, kept), sort), kept);
    }

    /** The rows up to the end of the LIMIT, or 0 if there is none. */
    private static long rowsNeeded(Sort sort) {
        if (!(sort.fetch instanceof RexLiteral fetch)
                || (sort.offset != null && !(sort.offset instanceof RexLiteral))) {
            return 0;
        }
        return (long) RexLiteral.intValue(fetch)
                + (sort.offset == null ? 0 : RexLiteral.intValue(sort.offset));
    }

    /** The sort over other rows. Under a LIMIT, a floating key becomes its {@link FloatOrder}. */
    private static RelNode sorted(Narrowed input, Sort sort) {
        List<RexNode> own = Trees.columns(input.node());
        List<RexNode> columns = new ArrayList<>(own);
        List<RelFieldCollation> order = new ArrayList<>();
        for (RelFieldCollation field : input.remap(sort.getCollation()).getFieldCollations()) {
            RexNode key = own.get(field.getFieldIndex());
            if (sort.fetch != null && SqlTypeUtil.isApproximateNumeric(key.getType())) {
                order.add(field.withFieldIndex(columns.size()));
                columns.add(new KeyMeanings(sort.getCluster()).keyOf(key, new FloatOrder()));
            } else {
                order.add(field);
            }
        }
        boolean widened = columns.size() > own.size();
        RelNode sorted =
                LogicalSort.create(
                        widened ? Trees.project(input.node(), columns) : input.node(),
                        RelCollations.of(order),
                        sort.offset,
                        sort.fetch);
        return widened ? Trees.conform(sorted, own, input.node().getRowType()) : sorted;
    }
}
