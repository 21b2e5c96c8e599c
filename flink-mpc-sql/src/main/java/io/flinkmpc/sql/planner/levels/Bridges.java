package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.keys.NullSafeKeys;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Moves an OR of equalities from the ON of a group into the group, where {@link EitherKeys} may
 * copy rows. The rows outside must stay single, so a <em>bridge</em> is copied in their place: the
 * distinct values that the OR reads of them. Each of them then has a plain key, to its own values.
 */
final class Bridges {
    private final WideRow row;
    private final Level group;
    private final ImmutableBitSet nullExtended;

    Bridges(WideRow row, Level group, ImmutableBitSet nullExtended) {
        this.row = row;
        this.group = group;
        this.nullExtended = nullExtended;
    }

    /** Takes a conjunct of the ON that reads two leaves, and leaves it there if it cannot move. */
    void moveInside(RexNode or) {
        ImmutableBitSet read = row.leavesOf(or);
        int outside = read.except(group.allLeaves()).nextSetBit(0);
        int inside = read.intersect(group.allLeaves()).nextSetBit(0);
        if (outside < 0 || inside < 0) {
            return;
        }
        if (group.role() == JoinRelType.FULL) {
            bridgeBoth(outside, inside);
        } else if (group.leaves().contains(inside) && canBridge(outside, or)) {
            group.on().remove(or);
            group.conditions().add(bridge(outside, or, group, group));
        }
    }

    /** A full join keeps the rows of both sides single, so the two bridges are joined first. */
    private void bridgeBoth(int outside, int inside) {
        RexNode on = RexUtil.composeConjunction(row.rex(), group.on());
        if (row.leavesOf(on).cardinality() == 2
                && canBridge(outside, on)
                && canBridge(inside, on)) {
            Level pairs = Level.of(JoinRelType.LEFT);
            group.on().clear();
            group.groups().add(pairs);
            RexNode bridged = bridge(inside, bridge(outside, on, pairs, group), pairs, pairs);
            pairs.conditions().addAll(RelOptUtil.conjunctions(bridged));
        }
    }

    /** A float cannot stand for its equals: 0.0 and -0.0 would be two rows with one key. */
    private boolean canBridge(int leaf, RexNode condition) {
        return Trees.isRepeatable(row.leaves().get(leaf).node())
                && valuesOf(leaf, condition).stream()
                        .map(RexNode::getType)
                        .allMatch(
                                type ->
                                        Key.isComparable(type)
                                                && !SqlTypeUtil.isApproximateNumeric(type));
    }

    private List<RexNode> valuesOf(int leaf, RexNode condition) {
        return row.operandsOf(condition, nullExtended).stream()
                .filter(e -> row.leafOf(e) == leaf)
                .toList();
    }

    /**
     * Adds a leaf's bridge to {@code host}, and its keys to the ON of {@code joined}.
     *
     * @return the condition, over the bridge in place of the leaf
     */
    private RexNode bridge(int leaf, RexNode condition, Level host, Level joined) {
        Leaf source = row.leaves().get(leaf);
        int added = row.add(source.node(), true);
        Leaf bridge = row.leaves().get(added);
        Collections.copy(bridge.names(), source.names());
        host.leaves().add(added);
        ImmutableBitSet absent = nullExtended.setIf(added, host.role() != joined.role());
        UnaryOperator<RexNode> move = e -> RexUtil.shift(e, bridge.offset() - source.offset());
        for (RexNode value : valuesOf(leaf, condition)) {
            Key same = new Key(value, move.apply(value));
            for (RexNode equality : NullSafeKeys.equalities(row.rex(), same).orElseThrow()) {
                Key key = Key.sidesOf((RexCall) equality);
                joined.on()
                        .add(
                                key.map(
                                                side ->
                                                        row.isBelow(side, absent)
                                                                ? side
                                                                : row.whenPresent(side))
                                        .equality(row.rex()));
            }
        }
        return row.withOperands(
                condition, nullExtended, e -> row.leafOf(e) == leaf ? move.apply(e) : e);
    }
}
