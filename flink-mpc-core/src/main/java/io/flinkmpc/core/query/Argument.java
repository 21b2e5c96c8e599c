package io.flinkmpc.core.query;

import java.io.Serializable;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * What an aggregate takes from each result, such as {@code x - 2 * y IF g IS NULL}. It is NULL, and
 * so skipped, where a variable of the sum is NULL or a guard fails.
 *
 * @param present the variables that must not be NULL
 * @param absent the variables that must be NULL
 */
@Internal
public record Argument(List<Summand> summands, List<String> present, List<String> absent)
        implements Serializable {
    public Argument {
        summands = List.copyOf(summands);
        present = List.copyOf(present);
        absent = List.copyOf(absent);
        present.forEach(Names::check);
        absent.forEach(Names::check);
        if (summands.isEmpty()) {
            throw new QueryException("An aggregate's argument cannot be empty");
        }
    }

    /** The variables of the sum, each once. */
    public List<String> operands() {
        return summands.stream().flatMap(summand -> summand.factors().stream()).distinct().toList();
    }

    /** Those, and the variables of the guards. */
    public List<String> variables() {
        return Stream.of(operands(), present, absent).flatMap(List::stream).distinct().toList();
    }

    /** Whether it is one product of variables, with no guard. */
    boolean isPlain() {
        return summands.size() == 1
                && summands.get(0).isPlain()
                && present.isEmpty()
                && absent.isEmpty();
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (Summand summand : summands) {
            boolean negative = summand.decimal().signum() < 0;
            if (text.isEmpty()) {
                text.append(negative ? "-" : "");
            } else {
                text.append(negative ? " - " : " + ");
            }
            text.append(summand.magnitude());
        }
        StringJoiner guards = new StringJoiner(" AND ", " IF ", "").setEmptyValue("");
        present.forEach(name -> guards.add(Names.spell(name) + " IS NOT NULL"));
        absent.forEach(name -> guards.add(Names.spell(name) + " IS NULL"));
        return text.toString() + guards;
    }
}
