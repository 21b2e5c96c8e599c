package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * One level of a block, like a group of a rule. Its leaves and its INNER groups are joined. Then
 * its other groups are joined to them in order, and then its conditions filter the rows. A level
 * with a FULL group has no leaves: the left side of that join is its first group.
 *
 * @param role how it is joined to the level around it; never RIGHT
 * @param on the conjuncts of that join which do more than filter this level's rows
 */
@Internal
public record Level(
        JoinRelType role,
        List<Integer> leaves,
        List<Level> groups,
        List<RexNode> conditions,
        List<RexNode> on) {

    static Level of(JoinRelType role, Integer... leaves) {
        return new Level(
                role,
                new ArrayList<>(List.of(leaves)),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>());
    }

    /** The product of two levels. A filter or a left join of one side can as well follow it. */
    static Level product(Level left, Level right) {
        Level both = of(JoinRelType.INNER);
        for (Level side : List.of(left, right)) {
            both.conditions.addAll(side.conditions);
            if (side.hasFullJoin()) {
                side.conditions.clear();
                both.groups.add(0, side);
            } else {
                both.leaves.addAll(side.leaves);
                both.groups.addAll(side.groups);
            }
        }
        both.groups.sort(Comparator.comparing(group -> group.role != JoinRelType.INNER));
        return both;
    }

    Level as(JoinRelType other) {
        return new Level(other, leaves, groups, conditions, on);
    }

    /** Its leaves and those of its groups. */
    public ImmutableBitSet allLeaves() {
        return ImmutableBitSet.of(leaves)
                .union(ImmutableBitSet.union(groups.stream().map(Level::allLeaves).toList()));
    }

    /** The leaves whose columns a join may have filled with NULLs in this level's rows. */
    public ImmutableBitSet nullExtended() {
        if (hasFullJoin()) {
            return allLeaves();
        }
        return ImmutableBitSet.union(
                groups.stream()
                        .map(
                                group ->
                                        group.role == JoinRelType.INNER
                                                ? group.nullExtended()
                                                : group.allLeaves())
                        .toList());
    }

    /**
     * The leaves that may be null-extended in the pairs of rows which a group's {@link #on} sees.
     */
    public ImmutableBitSet nullExtendedAt(Level group) {
        ImmutableBitSet left =
                group.role == JoinRelType.FULL
                        ? groups.get(0).nullExtended()
                        : nullExtended().except(group.allLeaves());
        return left.union(group.nullExtended());
    }

    /** The key that a conjunct of a group's ON is, with the group's value on the right. */
    public Optional<Key> keyTo(WideRow row, Level group, RexNode conjunct) {
        ImmutableBitSet inside = group.allLeaves();
        return row.keyOf(conjunct, nullExtendedAt(group))
                .filter(
                        key ->
                                inside.get(row.leafOf(key.left()))
                                        != inside.get(row.leafOf(key.right())))
                .map(key -> row.toward(key, inside))
                .flatMap(
                        key ->
                                group.role == JoinRelType.FULL
                                        ? key.inOneType(row.rex())
                                        : Optional.of(key));
    }

    /** Whether all the leaves that an expression reads are this level's own. */
    public boolean holds(WideRow row, RexNode expression) {
        return ImmutableBitSet.of(leaves).contains(row.leavesOf(expression));
    }

    /** Whether this level's keys connect some of its leaves. */
    public boolean connects(WideRow row, ImmutableBitSet some) {
        ImmutableBitSet nullExtended = nullExtended();
        List<ImmutableBitSet> links =
                conditions.stream()
                        .filter(condition -> row.keyOf(condition, nullExtended).isPresent())
                        .map(row::leavesOf)
                        .toList();
        ImmutableBitSet reached = some.isEmpty() ? some : ImmutableBitSet.of(some.nextSetBit(0));
        for (int step = 0; step < links.size(); step++) {
            for (ImmutableBitSet link : links) {
                reached = link.intersects(reached) ? reached.union(link) : reached;
            }
        }
        return reached.contains(some);
    }

    /** Whether its rows are exactly those of one leaf. */
    boolean isBareLeaf() {
        return leaves.size() == 1 && groups.isEmpty() && conditions.isEmpty();
    }

    /** Visits this level and then each level inside it, also those that the visitor adds. */
    public void forEach(Consumer<Level> visitor) {
        visitor.accept(this);
        groups.forEach(group -> group.forEach(visitor));
    }

    /** Whether its second group is the right side of a full join. */
    public boolean hasFullJoin() {
        return groups.stream().anyMatch(group -> group.role == JoinRelType.FULL);
    }
}
