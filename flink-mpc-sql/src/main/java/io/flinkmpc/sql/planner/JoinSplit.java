package io.flinkmpc.sql.planner;

import io.flinkmpc.sql.planner.blocks.BlockRunner;
import io.flinkmpc.sql.planner.blocks.JoinBlock;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Printer;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.util.ImmutableBitSet;

/** Decides which joins are ours, and splits the inputs of those that are left to Flink. */
final class JoinSplit {
    private final Splitter splitter;
    private final Map<RelNode, String> declined = new HashMap<>();

    JoinSplit(Splitter splitter) {
        this.splitter = splitter;
    }

    /** The block whose top is this node, if it has a join that is ours to run. */
    Optional<JoinBlock> blockAt(RelNode node) {
        JoinBlock block = new JoinBlock(node, declined);
        if (block.joins().isEmpty()) {
            return Optional.empty();
        }
        Optional<String> obstacle = BlockRunner.obstacle(block);
        obstacle.ifPresent(reason -> block.joins().forEach(join -> declined.put(join, reason)));
        return obstacle.isPresent() ? Optional.empty() : Optional.of(block);
    }

    /** Leaves a join that is the top of no block to Flink. */
    Narrowed rewrite(Join join, ImmutableBitSet read) {
        splitter.leave(describe(join));
        ImmutableBitSet needed = read.union(RelOptUtil.InputFinder.bits(join.getCondition()));
        ImmutableBitSet leftColumns = Trees.allColumns(join.getLeft());
        int width = leftColumns.cardinality();
        Narrowed left = splitter.narrowed(join.getLeft(), needed.intersect(leftColumns));
        Narrowed right =
                splitter.narrowed(join.getRight(), needed.except(leftColumns).shift(-width));
        ImmutableBitSet both = left.kept().union(right.kept().shift(width));
        return new Narrowed(
                join.copy(
                        join.getTraitSet(),
                        Narrowed.remap(join.getCondition(), both),
                        left.node(),
                        right.node(),
                        join.getJoinType(),
                        join.isSemiJoinDone()),
                join.getJoinType().projectsRight() ? both : left.kept());
    }

    private String describe(Join join) {
        List<String> names = new ArrayList<>(join.getLeft().getRowType().getFieldNames());
        names.addAll(join.getRight().getRowType().getFieldNames());
        return "%s join on %s: %s"
                .formatted(
                        join.getJoinType().lowerName,
                        new Printer(join.getCluster().getRexBuilder(), names)
                                .print(join.getCondition()),
                        declined.getOrDefault(join, "its condition is not deterministic"));
    }
}
