package io.flinkmpc.core.query;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A rule's body or one of its groups, sorted by the order in which its clauses apply.
 *
 * @param all the atoms of the whole rule
 */
@Internal
public record Scope(List<Atom> all, List<Clause> clauses) {

    /** The positions of the atoms that stand in it directly. */
    public List<Integer> ownAtoms() {
        return ofKind(Clause.Match.class).map(Clause.Match::atom).toList();
    }

    /** The groups that stand in it directly, the inner ones first. */
    public List<Clause.Group> groups() {
        return Stream.concat(
                        ofKind(Clause.Group.class).filter(group -> group.role() == Role.INNER),
                        ofKind(Clause.Group.class).filter(group -> group.role() != Role.INNER))
                .toList();
    }

    public List<Clause.Restriction> restrictions() {
        return ofKind(Clause.Restriction.class).toList();
    }

    public Scope of(Clause.Group group) {
        return new Scope(all, group.clauses());
    }

    /** This scope and all those inside it, each before its groups. */
    public Stream<Scope> withNested() {
        return Stream.concat(
                Stream.of(this), groups().stream().flatMap(group -> of(group).withNested()));
    }

    /** The positions of its atoms at any depth, in the order in which they are joined. */
    public List<Integer> atoms() {
        return withNested().flatMap(scope -> scope.ownAtoms().stream()).toList();
    }

    /** The variables of its rows. */
    public Set<String> variables() {
        return variablesOf(groups());
    }

    /** The variables of the rows that one of its groups is joined to. */
    public Set<String> variablesBefore(Clause.Group group) {
        List<Clause.Group> earlier = new ArrayList<>(groups());
        if (group.role() == Role.INNER) {
            earlier.remove(group);
            earlier.removeIf(other -> other.role() != Role.INNER);
            return variablesOf(earlier);
        }
        return variablesOf(earlier.subList(0, earlier.indexOf(group)));
    }

    /** The variables on which one of its groups is joined. */
    public Set<String> keyOf(Clause.Group group) {
        Set<String> key = variablesBefore(group);
        key.retainAll(of(group).variables());
        return key;
    }

    /** The variables that take their value from either side of a full join, at any depth. */
    public Set<String> coalesced() {
        Set<String> shared = new LinkedHashSet<>();
        for (Scope scope : withNested().toList()) {
            scope.groups().stream()
                    .filter(group -> group.role() == Role.FULL)
                    .forEach(group -> shared.addAll(scope.keyOf(group)));
        }
        return shared;
    }

    /** The clauses as a rule spells them. */
    @Override
    public String toString() {
        return clauses.stream().map(this::spell).collect(Collectors.joining(", "));
    }

    /** One of its clauses as a rule spells it. */
    public String spell(Clause clause) {
        if (clause instanceof Clause.Match match) {
            return all.get(match.atom()).toString();
        }
        if (!(clause instanceof Clause.Group group)) {
            return clause.toString();
        }
        if (group.role() == Role.INNER) {
            return "{ " + of(group) + " }";
        }
        boolean bare =
                group.clauses().size() == 1 && group.clauses().get(0) instanceof Clause.Match;
        return group.role() + (bare ? " " + of(group) : " { " + of(group) + " }");
    }

    private Set<String> variablesOf(List<Clause.Group> groups) {
        Set<String> variables = new LinkedHashSet<>();
        ownAtoms().forEach(atom -> variables.addAll(all.get(atom).variables()));
        groups.stream()
                .filter(group -> !group.role().filters())
                .forEach(group -> variables.addAll(of(group).variables()));
        return variables;
    }

    private <C extends Clause> Stream<C> ofKind(Class<C> kind) {
        return clauses.stream().filter(kind::isInstance).map(kind::cast);
    }
}
