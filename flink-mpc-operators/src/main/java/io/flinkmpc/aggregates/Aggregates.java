package io.flinkmpc.aggregates;

import io.flinkmpc.aggregates.DoubleArithmetic.Operations;
import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.semiring.Semiring;
import io.flinkmpc.core.semiring.Semirings;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import io.flinkmpc.values.KeyConversion;
import io.flinkmpc.values.ValueOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.ReduceFunction;

/** Collects the annotations that a query's aggregates need, each one once. */
@Internal
public final class Aggregates {
    private static final Map<Semiring<?>, Operations> DOUBLE_SEMIRINGS =
            Map.of(
                    Semirings.sumProductDouble(), Operations.SUM_PRODUCT,
                    Semirings.minPlus(), Operations.MIN_PLUS,
                    Semirings.maxPlus(), Operations.MAX_PLUS,
                    Semirings.maxTimes(), Operations.MAX_TIMES);

    private final int firstColumn;
    private final List<Slot> slots = new ArrayList<>();
    private final Map<Call, Integer> columns = new HashMap<>();

    /** What makes two annotations the same: {@code kind} stands for the arithmetic. */
    private record Call(Object kind, List<Factor> factors) {}

    /** The engine puts the annotations after {@code firstColumn} output attributes. */
    public Aggregates(int firstColumn) {
        this.firstColumn = firstColumn;
    }

    public List<Slot> slots() {
        return List.copyOf(slots);
    }

    /**
     * Adds an aggregate of a rule's head.
     *
     * @param columns the column that gives a variable its values
     * @throws QueryException if it does not apply to their types
     */
    public Outcome add(HeadTerm.Aggregate aggregate, Function<String, Factor> columns) {
        return aggregate.arguments().isEmpty()
                ? add(
                        aggregate.function(),
                        aggregate.factors().stream().map(columns).toList(),
                        aggregate.toString())
                : new Formula(this, aggregate, columns).outcome();
    }

    /**
     * Adds an aggregate of a product.
     *
     * @throws QueryException if it does not apply to the factors' types
     */
    public Outcome add(AggregateFunction function, List<Factor> factors, String label) {
        Cell zero = new Cell();
        return switch (function) {
            case COUNT -> {
                zero.setWord(0);
                yield new Outcome.Total(count(factors), ColumnType.BIGINT, zero, label);
            }
            case SUM -> new Outcome.Total(sum(factors, label), sumType(factors), zero, label);
            case AVG -> new Outcome.Average(sum(factors, label), sumType(factors), count(factors));
            case MIN, MAX -> {
                require(factors, type -> type.objectType() == null, label + " needs an order");
                ColumnType type = factors.get(0).type();
                Arithmetic selection =
                        new Selection(ValueOrder.of(type), function == AggregateFunction.MAX);
                yield new Outcome.Total(shared(function, factors, selection), type, zero, label);
            }
        };
    }

    /**
     * Adds an aggregate over a semiring. The built-in numeric ones run on words, and take any
     * column that converts to their type.
     *
     * @throws QueryException if a factor is not of the semiring's type
     */
    public <T> Outcome add(
            Semiring<T> semiring, JavaValues values, List<Factor> factors, String label) {
        ColumnType type = values.type();
        String need = "The semiring of " + label + " needs " + type;
        Arithmetic arithmetic;
        Operations operations = DOUBLE_SEMIRINGS.get(semiring);
        if (operations != null) {
            require(factors, ColumnType::isNumeric, need);
            arithmetic = new DoubleArithmetic(operations);
        } else if (semiring.equals(Semirings.counting())
                || semiring.equals(Semirings.sumProductLong())) {
            require(factors, ColumnType::isInteger, need);
            arithmetic = new WholeSum(false);
        } else if (semiring.equals(Semirings.sumProductDecimal())) {
            require(factors, factor -> factor.isNumeric() && !factor.isFloating(), need);
            arithmetic = new DecimalSum();
        } else {
            require(factors, type::equals, need);
            arithmetic = new UserArithmetic<>(semiring, values);
        }
        Cell zero = new Cell();
        values.write(semiring.zero(), zero);
        return new Outcome.Total(append(new Slot(arithmetic, factors)), type, zero, label);
    }

    /** Adds an operator over a column, in a plan with a single input. */
    public Outcome add(ReduceFunction<?> operator, JavaValues values, Factor factor) {
        Slot slot = new Slot(new UserReduction<>(operator, values), List.of(factor));
        return new Outcome.Total(append(slot), factor.type(), new Cell(), factor.description());
    }

    int count(List<Factor> factors) {
        return shared(AggregateFunction.COUNT, factors, new WholeSum(true));
    }

    private int sum(List<Factor> factors, String label) {
        require(factors, ColumnType::isNumeric, label + " needs numbers");
        return sum(factors, sumType(factors));
    }

    int sum(List<Factor> factors, ColumnType type) {
        Arithmetic arithmetic;
        if (type.isFloating()) {
            arithmetic = new DoubleArithmetic(Operations.SUM_PRODUCT);
        } else {
            arithmetic = type.equals(ColumnType.DECIMAL) ? new DecimalSum() : new WholeSum(false);
        }
        return shared(type, factors, arithmetic);
    }

    static ColumnType sumType(List<Factor> factors) {
        List<ColumnType> types =
                factors.stream()
                        .filter(factor -> factor.use() == Factor.Use.VALUE)
                        .map(Factor::type)
                        .toList();
        if (types.stream().anyMatch(ColumnType::isFloating)) {
            return ColumnType.DOUBLE;
        }
        if (types.stream().allMatch(ColumnType::isInteger)) {
            return ColumnType.BIGINT;
        }
        if (types.contains(ColumnType.DECIMAL)) {
            return ColumnType.DECIMAL;
        }
        return ColumnType.decimal(
                ColumnType.ANY, types.stream().mapToInt(KeyConversion::scale).sum());
    }

    int shared(Object kind, List<Factor> factors, Arithmetic arithmetic) {
        return columns.computeIfAbsent(
                new Call(kind, factors), call -> append(new Slot(arithmetic, factors)));
    }

    private int append(Slot slot) {
        slots.add(slot);
        return firstColumn + slots.size() - 1;
    }

    static void require(List<Factor> factors, Predicate<ColumnType> test, String need) {
        for (Factor factor : factors) {
            if (factor.use() == Factor.Use.VALUE && !test.test(factor.type())) {
                throw new QueryException(need + ", but reads " + factor.description());
            }
        }
    }
}
