package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.algorithms.ranked.SortKey;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.trees.Expressions;
import io.flinkmpc.sql.rows.ColumnTypes;
import io.flinkmpc.values.Collations;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.calcite.FlinkTypeFactory;

/**
 * An ORDER BY and LIMIT on top of a block, of which the engine needs to give only the first rows.
 */
@Internal
public final class FirstRows {
    private final JoinBlock block;
    private final List<RelFieldCollation> order;
    private final long count;

    /** Takes the order over the block's outputs, whose constants are dropped, and k. */
    public FirstRows(JoinBlock block, RelCollation order, long count) {
        this.block = block;
        this.order =
                order.getFieldCollations().stream()
                        .filter(
                                field ->
                                        !block.leavesOf(block.outputs().get(field.getFieldIndex()))
                                                .isEmpty())
                        .toList();
        this.count = count;
    }

    /**
     * Adds the columns that the engine ranks by to a draft, and a line for {@code explain} to the
     * notes. Empty if every row is needed.
     */
    Optional<Ranking> ranking(Predicates predicates, RuleDraft draft, List<String> notes) {
        Optional<String> obstacle = obstacle(predicates);
        if (obstacle.isPresent()) {
            notes.add("takes the first %s of all rows: %s".formatted(count, obstacle.get()));
            return Optional.empty();
        }
        ToIntFunction<RexNode> position = value -> position(draft, draft.column(value));
        List<SortKey> keys = new ArrayList<>();
        for (RelFieldCollation field : order) {
            keys.add(
                    new SortKey(
                            criterion(valueOf(field), position),
                            field.getDirection().isDescending(),
                            field.nullDirection == RelFieldCollation.NullDirection.FIRST));
        }
        notes.add("takes the first %s of the workers' first rows".formatted(count));
        return Optional.of(new Ranking(keys, count));
    }

    /** Why every row is needed, if it is. */
    public Optional<String> obstacle() {
        return obstacle(new Predicates(block));
    }

    private Optional<String> obstacle(Predicates predicates) {
        if (!predicates.residual().isEmpty()) {
            return Optional.of("they are filtered after the join");
        }
        if (order.isEmpty()) {
            return Optional.empty();
        }
        RexNode first = valueOf(order.get(0));
        if (isColumn(first) || new Sums(block, value -> 0).of(first).isPresent()) {
            return Optional.empty();
        }
        return Optional.of(
                block.printer().print(first)
                        + (Expressions.cannotFail(first)
                                ? " is no ordered value of one table, and no sum of such"
                                : " could fail on a row that joins with nothing"));
    }

    private SortKey.Criterion criterion(RexNode value, ToIntFunction<RexNode> position) {
        if (isColumn(value)) {
            ColumnType type = ColumnTypes.internal(FlinkTypeFactory.toLogicalType(value.getType()));
            return new SortKey.Plain(position.applyAsInt(value), Collations.of(type));
        }
        // A first try, so that half a sum leaves no columns behind.
        if (new Sums(block, term -> 0).of(value).isPresent()) {
            return new Sums(block, position).of(value).orElseThrow();
        }
        List<Integer> read = new ArrayList<>();
        Expressions.substitute(
                value,
                column -> {
                    read.add(position.applyAsInt(column));
                    return column;
                });
        return new SortKey.Opaque(read);
    }

    private boolean isColumn(RexNode value) {
        return block.isOnOneLeaf(value)
                && Key.isComparable(value.getType())
                && Expressions.cannotFail(value);
    }

    private RexNode valueOf(RelFieldCollation field) {
        return block.outputs().get(field.getFieldIndex());
    }

    /** The engine has each variable of the head once. */
    private static int position(RuleDraft draft, RexNode column) {
        HeadTerm term = draft.head().get(((RexInputRef) column).getIndex());
        return draft.head().stream().distinct().toList().indexOf(term);
    }
}
