package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.keys.NullSafeKeys;
import io.flinkmpc.sql.planner.trees.Expressions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Runs an OR of equalities as a union of joins inside one rule. Each of the two leaves has a copy
 * of each row for each branch. Copies join on the branch and its keys, unless an earlier branch
 * holds, so each pair comes once.
 */
final class EitherKeys {
    private final WideRow row;
    private final RexBuilder rex;

    /** The keys of a branch, each from the first leaf to the second, and its other conjuncts. */
    private record Branch(RexNode condition, List<Key> keys, List<RexNode> rest) {}

    EitherKeys(WideRow row) {
        this.row = row;
        this.rex = row.rex();
    }

    void apply(Level level) {
        for (RexNode condition : List.copyOf(level.conditions())) {
            List<Branch> branches = branchesOf(condition, level.nullExtended());
            ImmutableBitSet read = row.leavesOf(condition);
            if (!branches.isEmpty()
                    && level.holds(row, condition)
                    && !level.connects(row, read)
                    && read.asList().stream()
                            .allMatch(leaf -> row.canCopy(leaf, branches.size()))) {
                level.conditions().remove(condition);
                level.conditions().addAll(union(branches, read));
            }
        }
        for (Level group : level.groups()) {
            ImmutableBitSet nullExtended = level.nullExtendedAt(group);
            // A bridge to a value that the left side has dropped would come out as an unmatched
            // row.
            boolean bridges =
                    group.role() != JoinRelType.FULL || level.groups().get(0).isBareLeaf();
            if (bridges
                    && group.on().stream().noneMatch(e -> level.keyTo(row, group, e).isPresent())) {
                group.on().stream()
                        .filter(condition -> !branchesOf(condition, nullExtended).isEmpty())
                        .findFirst()
                        .ifPresent(or -> new Bridges(row, group, nullExtended).moveInside(or));
            }
        }
    }

    /** Empty unless the condition is an OR over two leaves with a key in each branch. */
    private List<Branch> branchesOf(RexNode condition, ImmutableBitSet nullExtended) {
        ImmutableBitSet read = row.leavesOf(condition);
        if (!condition.isA(SqlKind.OR)
                || read.cardinality() != 2
                || !Expressions.cannotFail(condition)) {
            return List.of();
        }
        List<Branch> branches = new ArrayList<>();
        for (RexNode branch : NullSafeKeys.branchesOf(rex, condition)) {
            Branch parts = new Branch(branch, new ArrayList<>(), new ArrayList<>());
            for (RexNode conjunct : Conjuncts.of(row, branch)) {
                row.keyOf(conjunct, nullExtended)
                        .map(key -> row.toward(key, ImmutableBitSet.of(read.nth(1))))
                        .map(key -> key.map(side -> NullSafeKeys.withoutNullExtension(rex, side)))
                        .ifPresentOrElse(parts.keys::add, () -> parts.rest.add(conjunct));
            }
            if (parts.keys.isEmpty() || !Obstacles.isTestable(row, branch, nullExtended)) {
                return List.of();
            }
            branches.add(parts);
        }
        return branches.size() > 1 ? branches : List.of();
    }

    private List<RexNode> union(List<Branch> branches, ImmutableBitSet leaves) {
        Key copy =
                new Key(
                        row.copy(leaves.nth(0), branches.size()),
                        row.copy(leaves.nth(1), branches.size()));
        List<RexNode> conditions = new ArrayList<>(List.of(copy.equality(rex)));
        for (Map<Integer, Key> slot : slots(branches)) {
            conditions.add(
                    new Key(
                                    pick(copy.left(), slot, Key::left),
                                    pick(copy.right(), slot, Key::right))
                            .equality(rex));
        }
        for (int index = 0; index < branches.size(); index++) {
            Branch branch = branches.get(index);
            for (RexNode conjunct : branch.rest) {
                RexNode own = row.leafOf(conjunct) == leaves.nth(1) ? copy.right() : copy.left();
                conditions.add(
                        rex.makeCall(
                                SqlStdOperatorTable.OR,
                                compare(SqlStdOperatorTable.NOT_EQUALS, own, index),
                                conjunct));
            }
            if (index + 1 < branches.size()) {
                conditions.add(
                        rex.makeCall(
                                SqlStdOperatorTable.IS_NOT_TRUE, heldEarlier(branch, index, copy)));
            }
        }
        return conditions;
    }

    /** Whether a pair is a copy for a later branch, and this one holds for it. */
    private RexNode heldEarlier(Branch branch, int index, Key copy) {
        Key later = copy.map(number -> compare(SqlStdOperatorTable.GREATER_THAN, number, index));
        if (branch.keys.size() > 1 || !branch.rest.isEmpty()) {
            return rex.makeCall(SqlStdOperatorTable.AND, later.left(), branch.condition);
        }
        Key key = branch.keys.get(0);
        return new Key(
                        Expressions.when(rex, later.left(), key.left()),
                        Expressions.when(rex, later.right(), key.right()))
                .equality(rex);
    }

    /** Keys of the same types in different branches share a column. Each is by branch. */
    private static List<Map<Integer, Key>> slots(List<Branch> branches) {
        List<Map<Integer, Key>> slots = new ArrayList<>();
        for (int index = 0; index < branches.size(); index++) {
            for (Key key : branches.get(index).keys) {
                int slot = 0;
                while (slot < slots.size()
                        && (slots.get(slot).containsKey(index)
                                || !haveSameTypes(
                                        key, slots.get(slot).values().iterator().next()))) {
                    slot++;
                }
                if (slot == slots.size()) {
                    slots.add(new TreeMap<>());
                }
                slots.get(slot).put(index, key);
            }
        }
        return slots;
    }

    private static boolean haveSameTypes(Key first, Key second) {
        return SqlTypeUtil.equalSansNullability(first.left().getType(), second.left().getType())
                && SqlTypeUtil.equalSansNullability(
                        first.right().getType(), second.right().getType());
    }

    /** One side's value in a column: that of the copy's branch, or a filler if it has none. */
    private RexNode pick(RexNode copy, Map<Integer, Key> slot, Function<Key, RexNode> side) {
        List<RexNode> parts = new ArrayList<>();
        slot.forEach(
                (branch, key) -> {
                    parts.add(compare(SqlStdOperatorTable.EQUALS, copy, branch));
                    parts.add(side.apply(key));
                });
        RelDataType type = Expressions.nullable(rex, parts.get(1).getType());
        parts.add(NullSafeKeys.filler(rex, type));
        return rex.makeCall(type, SqlStdOperatorTable.CASE, parts);
    }

    private RexNode compare(SqlOperator operator, RexNode copy, int branch) {
        return rex.makeCall(operator, copy, row.number(branch));
    }
}
