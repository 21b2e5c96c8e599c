package io.flinkmpc.local.conditions;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.Collection;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** A comparison of two attributes, which sorting can answer. */
@Internal
public record OrderCondition(Comparand left, Operator operator, Comparand right)
        implements Condition {

    /** The comparisons among some conditions. */
    public static List<OrderCondition> among(List<Condition> conditions) {
        return conditions.stream()
                .filter(OrderCondition.class::isInstance)
                .map(OrderCondition.class::cast)
                .toList();
    }

    /** How many different values the left sides of some comparisons read. */
    public static long leftValues(List<OrderCondition> comparisons) {
        return comparisons.stream().map(OrderCondition::left).distinct().count();
    }

    @Override
    public List<String> attributes() {
        return List.of(left.attribute(), right.attribute());
    }

    public OrderCondition mirrored() {
        return new OrderCondition(/* left= */ right, operator.mirrored(), /* right= */ left);
    }

    /** The same comparison, with the side on the left that some columns have. */
    public OrderCondition seenFrom(Collection<String> columns) {
        return columns.contains(left.attribute()) ? this : mirrored();
    }

    @Override
    public void check(Page operands, boolean[] passes) {
        Column first = left.keys().of(operands.column(0));
        Column second = right.keys().of(operands.column(1));
        if (first.isPlain() && second.isPlain()) {
            checkWords(first.words(), second.words(), passes);
            return;
        }
        for (int row = 0; row < passes.length; row++) {
            passes[row] = passes[row] && holds(first, row, second, row);
        }
    }

    /** Whether it holds for a key of its left side and one of its right side. */
    public boolean holds(Column first, int firstRow, Column second, int secondRow) {
        return (first.isNull(firstRow) || second.isNull(secondRow))
                ? operator == Operator.UNMATCHED
                : operator.holds(left.keys().compare(first, firstRow, second, secondRow));
    }

    private void checkWords(long[] first, long[] second, boolean[] passes) {
        boolean[] bySign = {operator.holds(-1), operator.holds(0), operator.holds(1)};
        for (int row = 0; row < passes.length; row++) {
            passes[row] &= bySign[1 + Integer.signum(Long.compare(first[row], second[row]))];
        }
    }
}
