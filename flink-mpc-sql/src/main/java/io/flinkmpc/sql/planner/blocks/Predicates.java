package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.levels.Level;
import io.flinkmpc.sql.planner.levels.Obstacles;
import io.flinkmpc.sql.planner.levels.WideRow;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.annotation.Internal;

/**
 * The conditions of a block in four kinds: filters on one leaf, join keys, those that the rule
 * checks as it joins, and those that wait for its result.
 */
@Internal
public final class Predicates {
    private final JoinBlock block;
    private final WideRow row;
    private final ImpliedFilters filters;
    private final List<SharedVariables.Shared> shared;
    private final IdentityHashMap<Level, List<RexNode>> checked = new IdentityHashMap<>();
    private final List<RexNode> residual = new ArrayList<>();

    public Predicates(JoinBlock block) {
        this.block = block;
        this.row = block.row();
        this.filters = new ImpliedFilters(row);
        sort(block.top(), true);
        this.shared = SharedVariables.of(block, filters);
    }

    /** The conditions that must wait for the joined rows, because they could fail on others. */
    public List<RexNode> residual() {
        return residual;
    }

    /** The filters of a leaf, over its own row. */
    List<RexNode> filtersOf(int leaf) {
        return filters.of(leaf).stream().map(row::local).toList();
    }

    /** The variables on which the rule joins. */
    List<SharedVariables.Shared> shared() {
        return shared;
    }

    /** The conditions of a level, not of its ON, that are the rule's to check. */
    List<RexNode> checkedAt(Level level) {
        return checked.getOrDefault(level, List.of());
    }

    private void sort(Level level, boolean isTop) {
        List<RexNode> others = new ArrayList<>();
        for (RexNode condition : level.conditions()) {
            if (row.leavesOf(condition).cardinality() <= 1
                    && level.holds(row, condition)
                    && !level.leaves().isEmpty()
                    && row.isSafeBelow(condition)) {
                int leaf = row.leafOf(condition);
                filters.of(leaf < 0 ? level.leaves().get(0) : leaf).add(condition);
            } else if (SharedVariables.keyOf(row, level, condition).isEmpty()) {
                others.add(condition);
            }
        }
        others.forEach(condition -> filters.deriveFromBranches(condition, level.leaves()));
        if (level.role() != JoinRelType.FULL) {
            level.on().forEach(condition -> filters.deriveFromBranches(condition, level.leaves()));
        }
        if (isTop) {
            others.stream().filter(this::mustWait).forEach(residual::add);
            others.removeAll(residual);
        }
        checked.put(level, others);
        level.groups().forEach(group -> sort(group, false));
    }

    private boolean mustWait(RexNode condition) {
        return !Expressions.cannotFail(condition)
                || !Obstacles.isTestable(row, condition, block.top().nullExtended());
    }
}
