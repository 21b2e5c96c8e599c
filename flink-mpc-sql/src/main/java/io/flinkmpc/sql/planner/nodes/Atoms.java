package io.flinkmpc.sql.planner.nodes;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.core.query.Rule;
import java.util.List;

/** Where the atoms of a rule stand, and which inputs of its node they read. */
final class Atoms {
    private Atoms() {}

    /** Those that a list of clauses joins itself, outside of its groups. */
    static List<Atom> of(Rule rule, List<Clause> clauses) {
        return clauses.stream()
                .filter(Clause.Match.class::isInstance)
                .map(match -> rule.atoms().get(((Clause.Match) match).atom()))
                .toList();
    }

    /** Some atoms of which every result has a row. */
    static List<Atom> required(Rule rule) {
        boolean full =
                rule.body().stream()
                        .anyMatch(
                                clause ->
                                        clause instanceof Clause.Group group
                                                && group.role() == Role.FULL);
        return full ? List.of() : of(rule, rule.body());
    }

    static int inputOf(Rule rule, Atom atom) {
        return rule.relations().indexOf(atom.relation());
    }
}
