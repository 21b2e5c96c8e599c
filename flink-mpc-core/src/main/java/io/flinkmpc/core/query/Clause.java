package io.flinkmpc.core.query;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * One part of a rule's body.
 *
 * <p>In a list of clauses, the atoms and the {@link Role#INNER} groups are joined first. The other
 * groups then apply in order, each on the variables that it shares with all before it. The
 * conditions filter what is left.
 */
@Internal
public sealed interface Clause extends Serializable {

    /** An atom, by its position among the rule's atoms. */
    record Match(int atom) implements Clause {}

    /**
     * A predicate. In a group it may read variables from just outside, and then decides which rows
     * match, as ON does in SQL. One that reads the group's own variables alone filters the group.
     */
    sealed interface Restriction extends Clause {
        List<String> variables();
    }

    /** Compares a variable with another, or with a constant. */
    record Comparison(Term left, Operator operator, Term right) implements Restriction {
        public Comparison {
            if (left instanceof Term.Wildcard || right instanceof Term.Wildcard) {
                throw new QueryException("_ cannot be compared: give the column a variable");
            }
            if (left instanceof Term.Constant && right instanceof Term.Constant) {
                throw new QueryException("A comparison needs a variable on one side");
            }
        }

        @Override
        public List<String> variables() {
            return Stream.of(left, right)
                    .filter(Term.Variable.class::isInstance)
                    .map(term -> ((Term.Variable) term).name())
                    .toList();
        }

        @Override
        public String toString() {
            return operator == Operator.UNMATCHED
                    ? "(" + left + " = " + right + ") IS NOT TRUE"
                    : left + " " + operator.symbol() + " " + right;
        }
    }

    /** A predicate that rules cannot spell. Its code is given under its label. */
    record Test(String label, List<String> variables) implements Restriction {
        public Test {
            variables = List.copyOf(variables);
        }

        @Override
        public String toString() {
            return label;
        }
    }

    /** Clauses that are joined among themselves first. */
    record Group(Role role, List<Clause> clauses) implements Clause {
        public Group {
            clauses = List.copyOf(clauses);
        }
    }
}
