package io.flinkmpc.core.query;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** One use of a relation in a rule's body; its terms stand for the columns, by position. */
public record Atom(String relation, List<Term> terms) implements Serializable {
    public Atom {
        Names.check(relation);
        terms = List.copyOf(terms);
    }

    /** An atom of variables alone, where {@code "_"} skips a column. */
    public static Atom of(String relation, List<String> variables) {
        List<Term> terms = new ArrayList<>();
        for (String name : variables) {
            terms.add(name.equals("_") ? new Term.Wildcard() : new Term.Variable(name));
        }
        return new Atom(relation, terms);
    }

    /** The distinct variables, in order of first use. */
    public List<String> variables() {
        return terms.stream()
                .filter(Term.Variable.class::isInstance)
                .map(term -> ((Term.Variable) term).name())
                .distinct()
                .toList();
    }

    @Override
    public String toString() {
        return terms.stream()
                .map(Term::toString)
                .collect(Collectors.joining(", ", Names.spell(relation) + "(", ")"));
    }
}
