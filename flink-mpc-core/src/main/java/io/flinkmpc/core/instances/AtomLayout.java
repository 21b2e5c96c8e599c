package io.flinkmpc.core.instances;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Turns the values of a few variables into an atom's tuple. Every other variable has the one value
 * 0, and a constant is met.
 *
 * @param sources for each column, the index of its variable among the few, or -1
 */
record AtomLayout(long[] template, int[] sources) implements Serializable {

    static AtomLayout of(Atom atom, List<String> varying) {
        long[] template = new long[atom.terms().size()];
        int[] sources = new int[template.length];
        for (int column = 0; column < template.length; column++) {
            Term term = atom.terms().get(column);
            sources[column] =
                    term instanceof Term.Variable variable ? varying.indexOf(variable.name()) : -1;
            template[column] = term instanceof Term.Constant constant ? integer(constant) : 0;
        }
        return new AtomLayout(template, sources);
    }

    static long integer(Term.Constant constant) {
        if (constant.value() instanceof Long value) {
            return value;
        }
        throw new QueryException("Generated data holds only integers, so none matches " + constant);
    }

    /** The same rule with a relation of its own for each atom. */
    static Rule withoutSelfJoins(Rule rule) {
        Set<String> taken = new HashSet<>(rule.relations());
        List<String> names = rule.atoms().stream().map(Atom::relation).toList();
        List<Atom> atoms = new ArrayList<>();
        for (Atom atom : rule.atoms()) {
            String name = atom.relation();
            if (Collections.frequency(names, name) > 1) {
                for (int suffix = 1; !taken.add(name); suffix++) {
                    name = atom.relation() + "_" + suffix;
                }
            }
            atoms.add(new Atom(name, atom.terms()));
        }
        return new Rule(rule.name(), rule.distinct(), rule.head(), atoms);
    }

    long[] tuple(long... values) {
        long[] tuple = template.clone();
        for (int column = 0; column < tuple.length; column++) {
            if (sources[column] >= 0) {
                tuple[column] = values[sources[column]];
            }
        }
        return tuple;
    }
}
