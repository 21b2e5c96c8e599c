package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Operator;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.RowTest;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.JavaValues;
import io.flinkmpc.values.TypedSortKeys;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.api.common.serialization.SerializerConfig;

/** Gives a rule's comparisons and tests the types of their variables. */
final class ConditionBinder {
    private final RuleShape shape;
    private final Function<String, Factor> firstUse;
    private final Map<String, RowTest> tests;
    private final SerializerConfig config;

    ConditionBinder(
            RuleShape shape,
            Function<String, Factor> firstUse,
            Map<String, RowTest> tests,
            SerializerConfig config) {
        this.shape = shape;
        this.firstUse = firstUse;
        this.tests = tests;
        this.config = config;
    }

    /** Compares an attribute, on the left, with a constant. */
    private record Bounded(Comparand side, Operator operator, Cell key) implements Condition {
        @Override
        public List<String> attributes() {
            return List.of(side.attribute());
        }

        @Override
        public void check(Page operands, boolean[] passes) {
            Column constant = new Column();
            key.appendTo(constant);
            Column keys = side.keys().of(operands.column(0));
            OrderCondition comparison = new OrderCondition(side, operator, side);
            for (int row = 0; row < passes.length; row++) {
                passes[row] = passes[row] && comparison.holds(keys, row, constant, 0);
            }
        }
    }

    /** Shows the operands to a caller's code, with their types. */
    private record Tested(List<String> attributes, RowTest test, List<JavaValues> values)
            implements Condition {
        @Override
        public void check(Page operands, boolean[] passes) {
            Outcome[] columns = new Outcome[values.size()];
            Arrays.setAll(columns, index -> new Outcome.Copy(index, values.get(index).type()));
            TypedPage typed = new TypedPage(columns, values.toArray(JavaValues[]::new));
            typed.show(operands);
            test.check(typed, passes);
        }
    }

    /**
     * Binds one.
     *
     * @throws QueryException if the types cannot be compared
     */
    Condition bind(Clause.Restriction restriction) {
        if (restriction instanceof Clause.Comparison comparison) {
            return comparison.left() instanceof Term.Variable left
                    ? compare(left, comparison.operator(), comparison.right())
                    : compare(
                            (Term.Variable) comparison.right(),
                            comparison.operator().mirrored(),
                            comparison.left());
        }
        RowTest test = tests.get(((Clause.Test) restriction).label());
        if (test == null) {
            throw new QueryException("No code is given for the test " + restriction);
        }
        return new Tested(
                shape.renamed(restriction.variables()),
                test,
                restriction.variables().stream()
                        .map(name -> new JavaValues(firstUse.apply(name).type(), config))
                        .toList());
    }

    private Condition compare(Term.Variable left, Operator operator, Term right) {
        Factor own = firstUse.apply(left.name());
        if (right instanceof Term.Constant constant) {
            Constants.Typed value = Constants.value(constant, own);
            Column column = new Column();
            value.cell().appendTo(column);
            Column key = TypedSortKeys.of(value.type(), own.type(), operator.orders()).of(column);
            return new Bounded(
                    side(left, value.type(), operator), operator, new Cell().load(key, 0));
        }
        Term.Variable variable = (Term.Variable) right;
        Factor other = firstUse.apply(variable.name());
        if (!TypedSortKeys.canCompare(own.type(), other.type())) {
            throw new QueryException(
                    "Cannot compare %s with %s: convert one to the other's type first"
                            .formatted(own.description(), other.description()));
        }
        return new OrderCondition(
                side(left, other.type(), operator), operator, side(variable, own.type(), operator));
    }

    private Comparand side(Term.Variable variable, ColumnType other, Operator operator) {
        return new Comparand(
                shape.renamed(List.of(variable.name())).get(0),
                TypedSortKeys.of(firstUse.apply(variable.name()).type(), other, operator.orders()));
    }
}
