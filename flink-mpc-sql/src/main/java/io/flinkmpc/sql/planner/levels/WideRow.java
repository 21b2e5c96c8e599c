package io.flinkmpc.sql.planner.levels;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.ColumnNames;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.planner.trees.Nulls;
import io.flinkmpc.sql.planner.trees.TableAliases;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.flink.annotation.Internal;

/**
 * The columns of a block's leaves, side by side. All expressions of the block are over this row.
 */
@Internal
public final class WideRow {
    private final RexBuilder rex;
    private final List<Leaf> leaves = new ArrayList<>();

    WideRow(RexBuilder rex) {
        this.rex = rex;
    }

    public RexBuilder rex() {
        return rex;
    }

    public List<Leaf> leaves() {
        return leaves;
    }

    /** A name that several leaves have comes after the alias or the name of its table. */
    public List<String> columnNames() {
        return columnNames(leaf -> true);
    }

    /** The same, where only the aliases that the query gives are used. */
    public List<String> variableNames() {
        return columnNames(leaf -> TableAliases.of(leaf.node()).isPresent());
    }

    private List<String> columnNames(Predicate<Leaf> qualifies) {
        Map<String, Long> holders =
                leaves.stream()
                        .flatMap(leaf -> leaf.names().stream().distinct())
                        .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
        Set<String> taken = new HashSet<>();
        List<String> names = new ArrayList<>();
        for (Leaf leaf : leaves) {
            String table =
                    SqlValidatorUtil.uniquify(
                            ColumnNames.qualifier(leaf.node()),
                            taken,
                            (name, attempt, size) -> name + "_" + (attempt + 2));
            boolean qualified = qualifies.test(leaf);
            for (String name : leaf.names()) {
                boolean shared = holders.getOrDefault(name, 0L) > 1 && !name.contains("$");
                names.add(qualified && shared ? table + "." + name : name);
            }
        }
        return names;
    }

    /** The leaves that an expression reads. */
    public ImmutableBitSet leavesOf(RexNode expression) {
        ImmutableBitSet.Builder read = ImmutableBitSet.builder();
        for (int column : RelOptUtil.InputFinder.bits(expression)) {
            int leaf = leaves.size() - 1;
            while (leaves.get(leaf).offset() > column) {
                leaf--;
            }
            read.set(leaf);
        }
        return read.build();
    }

    /** The first leaf that an expression reads; -1 for a constant. */
    public int leafOf(RexNode expression) {
        return leavesOf(expression).nextSetBit(0);
    }

    /**
     * Whether a value can be computed from the rows of one leaf, before any join. An outer join
     * null-extends what was computed with NULL, so on a leaf that is {@code nullExtended} it must
     * agree.
     */
    public boolean isBelow(RexNode value, ImmutableBitSet nullExtended) {
        ImmutableBitSet read = leavesOf(value);
        return read.cardinality() == 1
                && (!nullExtended.intersects(read) || Nulls.isNull(value, columnsOf(read)));
    }

    /**
     * Whether a condition on one leaf may filter that leaf before any join. One that can fail may
     * only if Flink puts it there too.
     */
    public boolean isSafeBelow(RexNode condition) {
        int leaf = leafOf(condition);
        return leaf < 0
                || Expressions.cannotFail(condition)
                || leaves.get(leaf).filters().contains(condition);
    }

    /** The key of a condition that equates a value of one leaf with a value of another. */
    public Optional<Key> keyOf(RexNode condition, ImmutableBitSet nullExtended) {
        return Key.of(rex, condition).filter(key -> links(key, nullExtended));
    }

    /** Whether the sides are values of two leaves, each computed {@linkplain #isBelow below}. */
    public boolean links(Key sides, ImmutableBitSet nullExtended) {
        return isBelow(sides.left(), nullExtended)
                && isBelow(sides.right(), nullExtended)
                && leafOf(sides.left()) != leafOf(sides.right());
    }

    /** A key whose right side is the one on any of the given leaves. */
    public Key toward(Key key, ImmutableBitSet right) {
        return right.contains(leavesOf(key.right())) ? key : key.swapped();
    }

    /** The largest parts of an expression that are safely computed below, or else its columns. */
    public List<RexNode> operandsOf(RexNode expression, ImmutableBitSet nullExtended) {
        Set<RexNode> operands = new LinkedHashSet<>();
        withOperands(
                expression,
                nullExtended,
                operand -> {
                    operands.add(operand);
                    return operand;
                });
        return List.copyOf(operands);
    }

    /** Replaces the {@linkplain #operandsOf operands} of an expression. */
    public RexNode withOperands(
            RexNode expression, ImmutableBitSet nullExtended, UnaryOperator<RexNode> change) {
        return expression.accept(
                new RexShuttle() {
                    @Override
                    public RexNode visitInputRef(RexInputRef column) {
                        return change.apply(column);
                    }

                    @Override
                    public RexNode visitFieldAccess(RexFieldAccess field) {
                        return isOperand(field)
                                ? change.apply(field)
                                : super.visitFieldAccess(field);
                    }

                    @Override
                    public RexNode visitCall(RexCall call) {
                        return isOperand(call) ? change.apply(call) : super.visitCall(call);
                    }

                    private boolean isOperand(RexNode part) {
                        return isBelow(part, nullExtended)
                                && Key.isComparable(part.getType())
                                && Expressions.cannotFail(part);
                    }
                });
    }

    /**
     * A value that is TRUE in each row of a leaf, and so NULL only where a join has null-extended
     * it.
     */
    public RexNode presence(int leaf) {
        Leaf known = leaves.get(leaf);
        return new RexInputRef(known.offset() + known.width(), nullable(SqlTypeName.BOOLEAN));
    }

    /** A value of one leaf, or NULL where a join has null-extended that leaf. */
    public RexNode whenPresent(RexNode value) {
        return Expressions.when(rex, presence(leafOf(value)), value);
    }

    /** An expression in which the columns of some leaves are NULL. */
    public RexNode whenAbsent(RexNode expression, ImmutableBitSet absent) {
        ImmutableBitSet columns = columnsOf(absent);
        return Expressions.substitute(
                expression,
                column ->
                        columns.get(column.getIndex())
                                ? rex.makeNullLiteral(column.getType())
                                : column);
    }

    /** An expression on one leaf, over that leaf's own columns and those that number its copies. */
    public RexNode local(RexNode expression) {
        if (leafOf(expression) < 0) {
            return expression;
        }
        Leaf leaf = leaves.get(leafOf(expression));
        if (expression instanceof RexCall call
                && call.isA(SqlKind.CASE)
                && call.getOperands().get(0).equals(presence(leafOf(expression)))) {
            return local(call.getOperands().get(1));
        }
        return Expressions.substitute(
                expression,
                column -> {
                    int index = column.getIndex() - leaf.offset();
                    if (index == leaf.width()) {
                        return rex.makeLiteral(true);
                    }
                    return index < leaf.width()
                            ? rex.makeInputRef(leaf.node(), index)
                            : new RexInputRef(index, number(0).getType());
                });
    }

    ImmutableBitSet columnsOf(ImmutableBitSet some) {
        return ImmutableBitSet.union(
                some.asList().stream().map(leaf -> leaves.get(leaf).columns()).toList());
    }

    /** Adds a leaf, and returns its number. */
    int add(RelNode node, boolean distinct) {
        int offset = leaves.isEmpty() ? 0 : leaves.get(leaves.size() - 1).columns().length();
        leaves.add(Leaf.of(node, offset, distinct));
        return leaves.size() - 1;
    }

    boolean canCopy(int leaf, int times) {
        return leaves.get(leaf).copiesOfARow() * times <= Leaf.MOST_COPIES;
    }

    /** Repeats each row of a leaf, and returns the column that numbers the copies from 0. */
    RexNode copy(int leaf, int times) {
        Leaf known = leaves.get(leaf);
        known.copies().add(times);
        return new RexInputRef(
                known.offset() + known.width() + known.copies().size(), number(0).getType());
    }

    RexNode number(int value) {
        return rex.makeExactLiteral(BigDecimal.valueOf(value));
    }

    private RelDataType nullable(SqlTypeName name) {
        return Expressions.nullable(rex, rex.getTypeFactory().createSqlType(name));
    }
}
