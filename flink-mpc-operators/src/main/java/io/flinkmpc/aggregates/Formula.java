package io.flinkmpc.aggregates;

import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.Argument;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Summand;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.KeyConversion;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Takes an aggregate of sums apart into annotations, so that the join is never listed.
 *
 * <p>A sum of sums is a sum for each summand. Each is guarded by the variables of the others, since
 * one NULL drops a result from all of them. An extreme of a sum is one annotation in the min-plus
 * or max-plus semiring.
 */
final class Formula {
    private final Aggregates aggregates;
    private final HeadTerm.Aggregate aggregate;
    private final Function<String, Factor> columns;
    private final String label;

    Formula(Aggregates aggregates, HeadTerm.Aggregate aggregate, Function<String, Factor> columns) {
        this.aggregates = aggregates;
        this.aggregate = aggregate;
        this.columns = columns;
        this.label = aggregate.toString();
    }

    Outcome outcome() {
        return switch (aggregate.function()) {
            case COUNT -> new Numbers(count(), ColumnType.BIGINT, true, label);
            case SUM -> new Numbers(sum(), type(), false, label);
            case AVG ->
                    new Numbers(
                            new Numbers.Quotient(sum(), count()), ColumnType.DOUBLE, false, label);
            case MIN, MAX -> extreme(aggregate.function() == AggregateFunction.MAX);
        };
    }

    private Numbers.Source count() {
        List<Numbers.Source> counts = new ArrayList<>();
        for (Argument argument : aggregate.arguments()) {
            int column = aggregates.count(guarded(List.of(), argument));
            counts.add(new Numbers.Exact(column, 0, BigDecimal.ONE));
        }
        return new Numbers.Sum(counts);
    }

    private Numbers.Source sum() {
        boolean floating = hasFloatingOperand();
        List<Numbers.Source> exact = new ArrayList<>();
        List<Expansions.Part> parts = new ArrayList<>();
        for (Argument argument : aggregate.arguments()) {
            for (Summand summand : argument.summands()) {
                List<Factor> factors = guarded(valuesOf(summand.factors()), argument);
                if (floating) {
                    // Only the summands of one result can cancel where SQL would not round.
                    int column =
                            argument.summands().size() == 1
                                    ? aggregates.sum(factors, ColumnType.DOUBLE)
                                    : aggregates.shared(
                                            Expansions.class, factors, new Expansions());
                    parts.add(new Expansions.Part(column, summand.coefficient().doubleValue()));
                } else {
                    ColumnType type = Aggregates.sumType(factors);
                    exact.add(
                            new Numbers.Exact(
                                    aggregates.sum(factors, type),
                                    KeyConversion.scale(type),
                                    summand.decimal()));
                }
            }
        }
        return floating ? new Expansions.Rounded(parts) : new Numbers.Sum(exact);
    }

    private Outcome extreme(boolean largest) {
        Argument first = aggregate.arguments().get(0);
        if (aggregate.arguments().size() == 1
                && first.summands().size() == 1
                && first.summands().get(0).isPlain()) {
            return aggregates.add(
                    aggregate.function(), guarded(valuesOf(first.operands()), first), label);
        }
        ColumnType type = type();
        List<Numbers.Source> candidates =
                aggregate.arguments().stream()
                        .map(argument -> extremeOf(argument, largest))
                        .toList();
        return new Numbers(new Numbers.Best(candidates, largest), type, false, label);
    }

    private Numbers.Source extremeOf(Argument argument, boolean largest) {
        List<Summand> summands = argument.summands();
        List<Factor> values = new ArrayList<>();
        for (int position = 0; position < summands.size(); position++) {
            for (Factor value : valuesOf(summands.get(position).factors())) {
                values.add(value.at(position));
            }
        }
        SumExtreme arithmetic =
                hasFloatingOperand()
                        ? new FloatingExtreme(summands, largest)
                        : new ExactExtreme(summands, largest);
        int column =
                aggregates.shared(
                        List.of(arithmetic.getClass(), summands, largest),
                        guarded(values, argument),
                        arithmetic);
        return new SumExtreme.Reading(column, arithmetic);
    }

    /** The values, and a guard for each other variable of the argument. */
    private List<Factor> guarded(List<Factor> values, Argument argument) {
        List<Factor> factors = new ArrayList<>(values);
        Stream.concat(argument.operands().stream(), argument.present().stream())
                .distinct()
                .map(columns)
                .filter(column -> values.stream().noneMatch(value -> value.at(0).equals(column)))
                .forEach(column -> factors.add(column.as(Factor.Use.PRESENCE)));
        argument.absent().forEach(name -> factors.add(columns.apply(name).as(Factor.Use.ABSENCE)));
        return factors;
    }

    private List<Factor> valuesOf(List<String> variables) {
        return variables.stream().map(columns).toList();
    }

    private boolean hasFloatingOperand() {
        List<Factor> operands =
                valuesOf(
                        aggregate.arguments().stream()
                                .flatMap(argument -> argument.operands().stream())
                                .toList());
        Aggregates.require(operands, ColumnType::isNumeric, label + " needs numbers");
        return operands.stream().anyMatch(operand -> operand.type().isFloating());
    }

    /** The narrowest of BIGINT, a DECIMAL and DOUBLE that holds every summand. */
    private ColumnType type() {
        List<Summand> summands =
                aggregate.arguments().stream()
                        .flatMap(argument -> argument.summands().stream())
                        .toList();
        if (hasFloatingOperand() || summands.stream().anyMatch(Summand::isFloating)) {
            return ColumnType.DOUBLE;
        }
        boolean whole = true;
        int scale = 0;
        for (Summand summand : summands) {
            ColumnType product = Aggregates.sumType(valuesOf(summand.factors()));
            if (product.equals(ColumnType.DECIMAL)) {
                return product;
            }
            whole &= product.isInteger();
            scale = Math.max(scale, KeyConversion.scale(product) + summand.decimal().scale());
        }
        return whole && scale == 0 ? ColumnType.BIGINT : ColumnType.decimal(ColumnType.ANY, scale);
    }
}
