package io.flinkmpc.core.query;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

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
     *
     * @param factors the variables that it reads
     * @param arguments if there are any, it aggregates the values of all of them in place of the
     *     product; see {@link #of}
     */
    record Aggregate(
            AggregateFunction function,
            List<String> factors,
            @Nullable String alias,
            @Internal List<Argument> arguments)
            implements HeadTerm {
        @Internal
        public Aggregate {
            // A serialized aggregate from before there were arguments has null.
            arguments = arguments == null ? List.of() : List.copyOf(arguments);
            factors = List.copyOf(factors);
            factors.forEach(Names::check);
            if (alias != null) {
                Names.check(alias);
            }
            if (!arguments.isEmpty() && !factors.equals(variablesOf(arguments))) {
                throw new QueryException("The factors must be the variables of the arguments");
            }
            if (arguments.isEmpty() && factors.isEmpty() && function != AggregateFunction.COUNT) {
                throw new QueryException(function.label() + " needs a variable, not *");
            }
            boolean multiplies =
                    arguments.isEmpty()
                            ? factors.size() > 1
                            : arguments.stream()
                                    .flatMap(argument -> argument.summands().stream())
                                    .anyMatch(summand -> summand.factors().size() > 1);
            if (multiplies
                    && (function == AggregateFunction.MIN || function == AggregateFunction.MAX)) {
                throw new QueryException(function.label() + " takes one variable, not a product");
            }
        }

        public Aggregate(AggregateFunction function, List<String> factors, @Nullable String alias) {
            this(function, factors, alias, List.of());
        }

        public Aggregate(AggregateFunction function, List<String> factors) {
            this(function, factors, null);
        }

        /**
         * An aggregate such as {@code max(x - y)}, over all that its arguments take from all
         * results.
         */
        @Internal
        public static Aggregate of(
                AggregateFunction function, List<Argument> arguments, @Nullable String alias) {
            return arguments.size() == 1 && arguments.get(0).isPlain()
                    ? new Aggregate(function, arguments.get(0).summands().get(0).factors(), alias)
                    : new Aggregate(function, variablesOf(arguments), alias, arguments);
        }

        private static List<String> variablesOf(List<Argument> arguments) {
            return arguments.stream()
                    .flatMap(argument -> argument.variables().stream())
                    .distinct()
                    .toList();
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
            if (!arguments.isEmpty()) {
                argument =
                        arguments.stream()
                                .map(Argument::toString)
                                .collect(Collectors.joining(", "));
            }
            return function.label() + "(" + argument + ")" + Names.spellAlias(alias);
        }
    }
}
