package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.levels.WideRow;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.plan.RelOptPredicateList;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSimplify;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/** The filters of each leaf: those that the query states, and those that follow from it. */
final class ImpliedFilters {
    private final WideRow row;
    private final Map<Integer, Set<RexNode>> filters = new HashMap<>();

    ImpliedFilters(WideRow row) {
        this.row = row;
    }

    /** Those of a leaf, over the wide row. */
    Set<RexNode> of(int leaf) {
        return filters.computeIfAbsent(leaf, unused -> new LinkedHashSet<>());
    }

    /** {@code (a.x = 1 AND b.y = 2) OR (a.x = 3 AND ...)} implies {@code a.x = 1 OR a.x = 3}. */
    void deriveFromBranches(RexNode condition, List<Integer> leaves) {
        for (int leaf : row.leavesOf(condition).intersect(ImmutableBitSet.of(leaves))) {
            List<RexNode> branches = new ArrayList<>();
            for (RexNode branch : RelOptUtil.disjunctions(condition)) {
                branches.add(
                        RexUtil.composeConjunction(
                                row.rex(),
                                RelOptUtil.conjunctions(branch).stream()
                                        .filter(
                                                e ->
                                                        row.leavesOf(e)
                                                                .equals(ImmutableBitSet.of(leaf)))
                                        .filter(Expressions::cannotFail)
                                        .toList()));
            }
            if (branches.stream().noneMatch(RexNode::isAlwaysTrue)) {
                // Flink may have derived it already, and then has it in its simplest form.
                of(leaf).add(
                                new RexSimplify(
                                                row.rex(),
                                                RelOptPredicateList.EMPTY,
                                                RexUtil.EXECUTOR)
                                        .simplifyUnknownAsFalse(
                                                RexUtil.composeDisjunction(row.rex(), branches)));
            }
        }
    }

    /**
     * {@code a.x = b.x AND a.x < 5} implies {@code b.x < 5}. A row of a target's leaf must be of no
     * use unless the target equals each source.
     */
    void share(Set<RexNode> sources, Set<RexNode> targets) {
        for (RexNode source : sources) {
            if (!(source instanceof RexInputRef column)
                    || SqlTypeUtil.isApproximateNumeric(source.getType())) {
                continue;
            }
            for (RexNode filter : List.copyOf(of(row.leafOf(source)))) {
                if (RelOptUtil.InputFinder.bits(filter)
                                .equals(ImmutableBitSet.of(column.getIndex()))
                        && Expressions.cannotFail(filter)) {
                    targets.stream()
                            .filter(RexInputRef.class::isInstance)
                            .filter(
                                    e ->
                                            SqlTypeUtil.equalSansNullability(
                                                    e.getType(), source.getType()))
                            .forEach(
                                    e ->
                                            of(row.leafOf(e))
                                                    .add(
                                                            Expressions.substitute(
                                                                    filter, unused -> e)));
                }
            }
        }
    }
}
