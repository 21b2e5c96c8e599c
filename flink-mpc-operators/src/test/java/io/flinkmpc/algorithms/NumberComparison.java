package io.flinkmpc.algorithms;

import io.flinkmpc.core.query.Operator;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.planner.logical.Body;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.TypedSortKeys;
import java.util.List;
import java.util.function.Function;

/**
 * A comparison of two attributes whose values are numbers or null, for the engine and by itself.
 */
record NumberComparison(String left, Operator operator, String right) {
    /** Such as {@code "a<c"}. */
    static NumberComparison less(String text) {
        return new NumberComparison(text.substring(0, 1), Operator.LESS, text.substring(2));
    }

    static JoinProblem restrict(JoinProblem problem, List<NumberComparison> comparisons) {
        return problem.with(
                new Body(
                        problem.body().relations(),
                        List.of(),
                        comparisons.stream().map(NumberComparison::condition).toList()));
    }

    boolean holds(Function<String, Object> values) {
        Long first = (Long) values.apply(left);
        Long second = (Long) values.apply(right);
        if (first == null || second == null) {
            return operator == Operator.UNMATCHED;
        }
        return switch (operator) {
            case LESS -> first < second;
            case AT_MOST -> first <= second;
            case GREATER -> first > second;
            case AT_LEAST -> first >= second;
            case EQUAL -> first.equals(second);
            case UNEQUAL, UNMATCHED -> !first.equals(second);
        };
    }

    private Condition condition() {
        SortKeys keys = TypedSortKeys.of(ColumnType.BIGINT, ColumnType.BIGINT, true);
        return new OrderCondition(new Comparand(left, keys), operator, new Comparand(right, keys));
    }
}
