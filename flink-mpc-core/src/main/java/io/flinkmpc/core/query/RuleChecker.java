package io.flinkmpc.core.query;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The conditions that span a whole rule, whether it was parsed or built in code. */
final class RuleChecker {

    /** Makes the error for the head term, atom or clause at fault. */
    interface Blame {
        QueryException on(Object part, String problem);
    }

    private RuleChecker() {}

    static void check(List<HeadTerm> head, Scope body, Blame blame) {
        List<Atom> atoms = body.all();
        if (head.isEmpty() || atoms.isEmpty()) {
            throw new QueryException("A rule needs at least one result column and one atom");
        }
        if (atoms.size() > Rule.MAX_ATOMS) {
            throw blame.on(
                    atoms.get(Rule.MAX_ATOMS),
                    "A rule may have at most " + Rule.MAX_ATOMS + " atoms, not " + atoms.size());
        }
        checkArities(atoms, blame);
        Set<String> bound = new HashSet<>(Rule.variablesOf(atoms));
        Set<String> aliases = new HashSet<>();
        for (HeadTerm column : head) {
            for (String variable : column.variables()) {
                if (!bound.contains(variable)) {
                    throw blame.on(column, "Variable " + variable + " of the head is in no atom");
                }
            }
            if (column.alias() != null && !aliases.add(column.alias())) {
                throw blame.on(column, "Two result columns are named " + column.alias());
            }
        }
        ScopeChecker.check(head, body, blame);
    }

    private static void checkArities(List<Atom> atoms, Blame blame) {
        Map<String, Integer> arities = new HashMap<>();
        for (Atom atom : atoms) {
            int arity = atom.terms().size();
            if (arity == 0) {
                throw blame.on(atom, "Relation " + atom.relation() + " needs at least one column");
            }
            Integer earlier = arities.putIfAbsent(atom.relation(), arity);
            if (earlier != null && earlier != arity) {
                throw blame.on(
                        atom,
                        "Relation %s has arity %s here but %s in an earlier atom; _ skips a column"
                                .formatted(atom.relation(), arity, earlier));
            }
        }
    }
}
