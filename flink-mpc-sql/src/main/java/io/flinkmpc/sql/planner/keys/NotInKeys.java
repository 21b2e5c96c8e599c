package io.flinkmpc.sql.planner.keys;

import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Narrowed;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * Gives {@code NOT IN} keys to join on. It arrives as an anti join in which each column is equal or
 * NULL on some side. It becomes one anti join for each set of columns that are equal: those are the
 * keys, and of the other columns only the NULLs matter.
 */
@Internal
public final class NotInKeys {
    /** Each column that may be NULL doubles the joins. Any further ones are tested pair by pair. */
    private static final int MOST_COLUMNS = 4;

    /** An equality that also holds if a given value of the left, or of the right, is NULL. */
    private record Loose(RexNode equality, List<RexNode> leftNull, List<RexNode> rightNull) {}

    private final Join join;
    private final RexBuilder rex;
    private final int width;
    private final List<Loose> columns = new ArrayList<>();
    private final List<RexNode> others = new ArrayList<>();

    private NotInKeys(Join join) {
        this.join = join;
        this.rex = join.getCluster().getRexBuilder();
        this.width = join.getLeft().getRowType().getFieldCount();
        for (RexNode conjunct : RelOptUtil.conjunctions(join.getCondition())) {
            loose(conjunct)
                    .filter(unused -> columns.size() < MOST_COLUMNS)
                    .ifPresentOrElse(columns::add, () -> others.add(conjunct));
        }
    }

    public static RelNode apply(RelNode tree) {
        RelNode node = Trees.withInputs(tree, NotInKeys::apply);
        return node instanceof Join join
                        && join.getJoinType() == JoinRelType.ANTI
                        && join.getVariablesSet().isEmpty()
                        && RexUtil.isDeterministic(join.getCondition())
                        && Trees.isDeterministic(join.getRight())
                ? new NotInKeys(join).split()
                : node;
    }

    private RelNode split() {
        if (columns.isEmpty()) {
            return join;
        }
        // As a leaf, a subquery is computed once for all the anti joins. One with joins should be,
        // and one that may give other rows each time must.
        RelNode right = join.getRight();
        boolean summarised = Trees.contains(right, Join.class) || !Trees.isRepeatable(right);
        boolean nullExtended =
                Trees.anyNode(
                        join.getLeft(),
                        node -> node instanceof Join below && below.getJoinType().isOuterJoin());
        RelNode rows = join.getLeft();
        for (int loose = 0; loose < 1 << columns.size(); loose++) {
            List<RexNode> conditions = new ArrayList<>(others);
            for (int index = 0; index < columns.size(); index++) {
                Loose column = columns.get(index);
                conditions.add((loose >> index & 1) == 0 ? column.equality : eitherNull(column));
            }
            // One comparison of two tables' values needs no help. More are tested pair by pair.
            boolean tested = Integer.bitCount(loose) > (nullExtended ? 0 : 1);
            rows = anti(rows, conditions, summarised, tested);
        }
        return rows;
    }

    private RelNode anti(
            RelNode left, List<RexNode> conditions, boolean summarised, boolean tested) {
        RelNode right = join.getRight();
        RexNode condition = RexUtil.composeConjunction(rex, conditions);
        if (summarised) {
            List<RexNode> read =
                    Narrowed.pick(
                            Trees.columns(right),
                            RelOptUtil.InputFinder.bits(join.getCondition())
                                    .except(ImmutableBitSet.range(width))
                                    .shift(-width));
            condition = over(condition, new ArrayList<>(read), false);
            right = distinct(right, read);
        }
        if (tested) {
            List<RexNode> read = new ArrayList<>();
            condition = over(condition, read, true);
            right = distinct(right, read.isEmpty() ? List.of(rex.makeLiteral(true)) : read);
        }
        return LogicalJoin.create(left, right, List.of(), condition, Set.of(), JoinRelType.ANTI);
    }

    private static RelNode distinct(RelNode rows, List<RexNode> values) {
        List<String> names = new ArrayList<>();
        for (RexNode value : values) {
            names.add(
                    value instanceof RexInputRef column
                            ? rows.getRowType().getFieldNames().get(column.getIndex())
                            : "is_null");
        }
        return Trees.aggregate(Trees.project(rows, values, names), values.size(), List.of());
    }

    /** A condition over a right side that has only the values {@code read}, to which it adds. */
    private RexNode over(RexNode condition, List<RexNode> read, boolean onlyNulls) {
        return condition.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitInputRef(RexInputRef column) {
                        return isRight(column) ? column(column) : column;
                    }

                    @Override
                    public RexNode visitCall(RexCall call) {
                        return onlyNulls && call.isA(SqlKind.IS_NULL) && isRight(call)
                                ? column(call)
                                : super.visitCall(call);
                    }

                    private RexNode column(RexNode value) {
                        RexNode local = RexUtil.shift(value, -width);
                        if (!read.contains(local)) {
                            read.add(local);
                        }
                        return new RexInputRef(width + read.indexOf(local), value.getType());
                    }
                });
    }

    /** Where both sides may be NULL, as a comparison: a value of the left, and one of the right. */
    private RexNode eitherNull(Loose column) {
        RexNode left = RexUtil.composeDisjunction(rex, column.leftNull);
        RexNode right = RexUtil.composeDisjunction(rex, column.rightNull);
        if (column.leftNull.isEmpty() || column.rightNull.isEmpty()) {
            return column.leftNull.isEmpty() ? right : left;
        }
        RexNode zero = rex.makeExactLiteral(BigDecimal.ZERO);
        RexNode one = rex.makeExactLiteral(BigDecimal.ONE);
        return rex.makeCall(
                SqlStdOperatorTable.GREATER_THAN_OR_EQUAL,
                Expressions.choose(rex, left, one, zero),
                Expressions.choose(rex, right, zero, one));
    }

    private Optional<Loose> loose(RexNode condition) {
        List<RexNode> branches = RelOptUtil.disjunctions(condition);
        if (condition.isA(SqlKind.IS_NOT_FALSE)) {
            RexNode test = ((RexCall) condition).getOperands().get(0);
            branches = List.of(test, rex.makeCall(SqlStdOperatorTable.IS_NULL, test));
        }
        List<RexNode> equalities = branches.stream().filter(e -> e.isA(SqlKind.EQUALS)).toList();
        if (equalities.size() != 1 || branches.size() == 1) {
            return Optional.empty();
        }
        RexCall equality = (RexCall) equalities.get(0);
        Loose column = new Loose(equality, new ArrayList<>(), new ArrayList<>());
        for (RexNode branch : branches) {
            Optional<RexNode> tested = Nulls.tested(branch);
            if (tested.isEmpty() && !branch.equals(equality)) {
                return Optional.empty();
            }
            for (RexNode value :
                    tested.map(e -> e.equals(equality) ? equality.getOperands() : List.of(e))
                            .orElse(List.of())) {
                if (!isRight(value) && RelOptUtil.InputFinder.bits(value).length() > width) {
                    return Optional.empty();
                }
                (isRight(value) ? column.rightNull : column.leftNull)
                        .add(rex.makeCall(SqlStdOperatorTable.IS_NULL, value));
            }
        }
        return Optional.of(column);
    }

    private boolean isRight(RexNode value) {
        return RelOptUtil.InputFinder.bits(value).nextSetBit(0) >= width;
    }
}
