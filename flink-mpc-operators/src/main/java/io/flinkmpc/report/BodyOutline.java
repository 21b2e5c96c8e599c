package io.flinkmpc.report;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What the drawing says of a rule's atoms, groups and conditions, in the order in which they apply.
 */
final class BodyOutline {
    /** A line of an outline, and those that are indented below it. */
    record Node(String text, List<Node> children) {
        Node(String text) {
            this(text, List.of());
        }

        int size() {
            return 1 + children.stream().mapToInt(Node::size).sum();
        }
    }

    /** An atom or a condition as a row of the hypergraph, with the classes of its line. */
    record Band(String label, List<String> variables, String style) {}

    private BodyOutline() {}

    static Node of(Rule rule) {
        return new Node(rule.name(), children(rule.scope()));
    }

    private static List<Node> children(Scope scope) {
        List<Node> nodes = new ArrayList<>();
        scope.ownAtoms().forEach(atom -> nodes.add(new Node(scope.all().get(atom).toString())));
        for (Clause.Group group : scope.groups()) {
            String key = String.join(", ", scope.keyOf(group));
            nodes.add(
                    new Node(
                            kindOf(group.role())
                                    + (key.isEmpty() ? " without a key" : " on " + key),
                            children(scope.of(group))));
        }
        scope.restrictions().forEach(restriction -> nodes.add(new Node("where " + restriction)));
        return nodes;
    }

    private static String kindOf(Role role) {
        return switch (role) {
            case INNER -> "inner join";
            case OPTIONAL -> "OPTIONAL: left join";
            case FULL -> "FULL: full join";
            case NOT -> "NOT: anti join";
            case EXISTS -> "EXISTS: semi-join";
        };
    }

    static List<Band> bands(Rule rule) {
        List<Band> bands = new ArrayList<>();
        addBands(rule.scope(), Role.INNER, bands);
        return bands;
    }

    /** An atom has the role of the innermost group around it that is no inner join. */
    private static void addBands(Scope scope, Role role, List<Band> bands) {
        for (int position : scope.ownAtoms()) {
            Atom atom = scope.all().get(position);
            bands.add(
                    role == Role.INNER
                            ? new Band(atom.relation(), atom.variables(), "edge")
                            : new Band(
                                    role + " " + atom.relation(),
                                    atom.variables(),
                                    "edge " + role.name().toLowerCase(Locale.ROOT)));
        }
        for (Clause.Group group : scope.groups()) {
            addBands(scope.of(group), group.role() == Role.INNER ? role : group.role(), bands);
        }
        scope.restrictions()
                .forEach(
                        restriction ->
                                bands.add(
                                        new Band(
                                                restriction.toString(),
                                                restriction.variables(),
                                                "condition")));
    }
}
