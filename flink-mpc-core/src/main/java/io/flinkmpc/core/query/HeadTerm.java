package io.flinkmpc.core.query;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/** One column of a rule's result. */
public sealed interface HeadTerm extends Serializable {

    /** The name given with {@code AS}, if any. */
    @Nullable
    String alias();

    /** The variables that the column reads. */
    List<String> variables();

    /** The column's name when it has no alias: {@code a}, {@code count}, {@code sum_x_y}. */
    String defaultName();

    /** A plain variable; beside aggregates it is a grouping column. */
    record Variable(String name, @Nullable String alias) implements HeadTerm {
        public Variable {
            Names.check(name);
            if (alias != null) {
                Names.check(alias);
            }
        }

        public Variable(String name) {
            this(name, null);
        }

        @Override
        public List<String> variables() {
            return List.of(name);
        }

        @Override
        public String defaultName() {
            return name;
        }

        @Override
        public String toString() {
            return Names.spell(name) + Names.spellAlias(alias);
        }
    }

    /**
     * An aggregate over the product of its factors. {@code count(*)} has none, {@code min} and
     * {@code max} exactly one, and the others one or more.
     */
    record Aggregate(AggregateFunction function, List<String> factors, @Nullable String alias)
            implements HeadTerm {
        public Aggregate {
            factors = List.copyOf(factors);
            factors.forEach(Names::check);
            if (alias != null) {
                Names.check(alias);
            }
            if (factors.isEmpty() && function != AggregateFunction.COUNT) {
                throw new QueryException(function.label() + " needs a variable, not *");
            }
            if (factors.size() > 1
                    && (function == AggregateFunction.MIN || function == AggregateFunction.MAX)) {
                throw new QueryException(function.label() + " takes one variable, not a product");
            }
        }

        public Aggregate(AggregateFunction function, List<String> factors) {
            this(function, factors, null);
        }

        @Override
        public List<String> variables() {
            return factors;
        }

        @Override
        public String defaultName() {
            return function.label() + (factors.isEmpty() ? "" : "_" + String.join("_", factors));
        }

        @Override
        public String toString() {
            String product = factors.stream().map(Names::spell).collect(Collectors.joining(" * "));
            String argument = factors.isEmpty() ? "*" : product;
            return function.label() + "(" + argument + ")" + Names.spellAlias(alias);
        }
    }
}
