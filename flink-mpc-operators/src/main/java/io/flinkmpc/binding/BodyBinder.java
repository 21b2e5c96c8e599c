package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Slot;
import io.flinkmpc.algorithms.outer.NullRow;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Scope;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.pages.Column;
import io.flinkmpc.planner.logical.Body;
import io.flinkmpc.values.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Turns the clauses of a rule into the {@link Body} of its problem. */
final class BodyBinder {
    private final Function<Clause.Restriction, Condition> conditions;
    private final List<Slot> slots;

    BodyBinder(Function<Clause.Restriction, Condition> conditions, List<Slot> slots) {
        this.conditions = conditions;
        this.slots = slots;
    }

    /** A value for each annotation. */
    private record Absent(List<Cell> values) implements NullRow {
        @Override
        public Column column(int annotation, int rows) {
            Column column = new Column();
            for (int row = 0; row < rows; row++) {
                values.get(annotation).appendTo(column);
            }
            return column;
        }
    }

    /** Leaves out the conditions that read variables from outside. */
    Body bind(Scope scope) {
        List<Body.Branch> branches = new ArrayList<>();
        List<Integer> before = new ArrayList<>(scope.ownAtoms());
        for (Clause.Group group : scope.groups()) {
            Scope inside = scope.of(group);
            branches.add(
                    new Body.Branch(
                            group.role(),
                            bind(inside),
                            restrictions(inside, false),
                            absent(inside.atoms()),
                            absent(before)));
            before.addAll(inside.atoms());
        }
        return new Body(scope.ownAtoms(), branches, restrictions(scope, true));
    }

    private List<Condition> restrictions(Scope scope, boolean own) {
        Set<String> variables = scope.variables();
        return scope.restrictions().stream()
                .filter(one -> variables.containsAll(one.variables()) == own)
                .map(conditions)
                .toList();
    }

    private NullRow absent(List<Integer> atoms) {
        List<Cell> values = new ArrayList<>();
        for (Slot slot : slots) {
            Cell value = new Cell();
            if (slot.survivesPadding(atoms::contains)) {
                slot.arithmetic().one(value);
            }
            values.add(value);
        }
        return new Absent(values);
    }
}
