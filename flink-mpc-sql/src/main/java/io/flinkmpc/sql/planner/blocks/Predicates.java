package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/** The conditions of a block in three kinds: filters on one leaf, join keys, and the rest. */
@Internal
public final class Predicates {
    private final JoinBlock block;
    private final List<Set<RexNode>> filters = new ArrayList<>();
    private final List<Set<RexNode>> equalValues = new ArrayList<>();
    private final List<RexNode> residual = new ArrayList<>();

    public Predicates(JoinBlock block) {
        this.block = block;
        block.leaves().forEach(leaf -> filters.add(new LinkedHashSet<>()));
        for (RexNode condition : block.conditions()) {
            Optional<Key> key = block.keyOf(condition);
            if (key.isPresent()) {
                equate(key.get());
            } else if (block.isOnOneLeaf(condition)) {
                addFilter(condition);
            } else {
                residual.add(condition);
            }
        }
        residual.forEach(this::deriveFromBranches);
        equalValues.forEach(this::shareFilters);
    }

    /** The filters of a leaf, over its own row. */
    List<RexNode> filtersOf(int leaf) {
        return filters.get(leaf).stream().map(block::local).toList();
    }

    /** The sets of values that the keys make equal: the join variables. */
    List<Set<RexNode>> equalValues() {
        return equalValues;
    }

    /** The conditions that must wait for the joined rows. */
    public List<RexNode> residual() {
        return residual;
    }

    /**
     * An equality that is no key of ours, between leaves that no keys connect. Flink can hash on it
     * where we would list a Cartesian product.
     */
    Optional<RexNode> unusableEquality() {
        return residual.stream().filter(this::isEquality).filter(e -> !isConnected(e)).findFirst();
    }

    private boolean isEquality(RexNode condition) {
        if (!(condition instanceof RexCall call)) {
            return false;
        }
        RexCall plain = RelOptUtil.collapseExpandedIsNotDistinctFromExpr(call, block.rex());
        return (plain.isA(SqlKind.EQUALS) || plain.isA(SqlKind.IS_NOT_DISTINCT_FROM))
                && plain.getOperands().stream().noneMatch(side -> block.leavesOf(side).isEmpty())
                && !block.leavesOf(plain.getOperands().get(0))
                        .intersects(block.leavesOf(plain.getOperands().get(1)));
    }

    private boolean isConnected(RexNode condition) {
        List<ImmutableBitSet> links =
                equalValues.stream()
                        .map(
                                values ->
                                        ImmutableBitSet.of(
                                                values.stream().map(block::leafOf).toList()))
                        .toList();
        ImmutableBitSet reached = ImmutableBitSet.of(block.leafOf(condition));
        for (int step = 0; step < links.size(); step++) {
            for (ImmutableBitSet link : links) {
                reached = link.intersects(reached) ? reached.union(link) : reached;
            }
        }
        return reached.contains(block.leavesOf(condition));
    }

    private void addFilter(RexNode condition) {
        filters.get(block.leafOf(condition)).add(condition);
    }

    private void equate(Key key) {
        Set<RexNode> merged = new LinkedHashSet<>();
        for (Iterator<Set<RexNode>> sets = equalValues.iterator(); sets.hasNext(); ) {
            Set<RexNode> values = sets.next();
            if (values.contains(key.left()) || values.contains(key.right())) {
                merged.addAll(values);
                sets.remove();
            }
        }
        merged.add(key.left());
        merged.add(key.right());
        equalValues.add(merged);
    }

    /** {@code (a.x = 1 AND b.y = 2) OR (a.x = 3 AND ...)} implies {@code a.x = 1 OR a.x = 3}. */
    private void deriveFromBranches(RexNode condition) {
        for (int leaf : block.leavesOf(condition)) {
            List<RexNode> branches = new ArrayList<>();
            for (RexNode branch : RelOptUtil.disjunctions(condition)) {
                branches.add(
                        RexUtil.composeConjunction(
                                block.rex(),
                                RelOptUtil.conjunctions(branch).stream()
                                        .filter(
                                                e ->
                                                        block.leavesOf(e)
                                                                .equals(ImmutableBitSet.of(leaf)))
                                        .filter(Expressions::cannotFail)
                                        .toList()));
            }
            if (branches.stream().noneMatch(RexNode::isAlwaysTrue)) {
                addFilter(RexUtil.composeDisjunction(block.rex(), branches));
            }
        }
    }

    /** {@code a.x = b.x AND a.x < 5} implies {@code b.x < 5}. */
    private void shareFilters(Set<RexNode> values) {
        for (RexNode source : values) {
            if (!(source instanceof RexInputRef column)
                    || SqlTypeUtil.isApproximateNumeric(source.getType())) {
                continue;
            }
            for (RexNode filter : List.copyOf(filters.get(block.leafOf(source)))) {
                if (RelOptUtil.InputFinder.bits(filter)
                                .equals(ImmutableBitSet.of(column.getIndex()))
                        && Expressions.cannotFail(filter)) {
                    values.stream()
                            .filter(RexInputRef.class::isInstance)
                            .filter(
                                    e ->
                                            SqlTypeUtil.equalSansNullability(
                                                    e.getType(), source.getType()))
                            .forEach(e -> addFilter(Expressions.substitute(filter, unused -> e)));
                }
            }
        }
    }
}
