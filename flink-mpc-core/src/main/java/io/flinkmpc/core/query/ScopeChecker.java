package io.flinkmpc.core.query;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Checks that each variable of a rule with groups or conditions is read where it has a value. */
final class ScopeChecker {
    private final Scope body;
    private final RuleChecker.Blame blame;

    private ScopeChecker(Scope body, RuleChecker.Blame blame) {
        this.body = body;
        this.blame = blame;
    }

    static void check(List<HeadTerm> head, Scope body, RuleChecker.Blame blame) {
        if (!body.atoms().stream()
                .sorted()
                .toList()
                .equals(IntStream.range(0, body.all().size()).boxed().toList())) {
            throw new QueryException("A rule's body must hold each of its atoms once");
        }
        ScopeChecker checker = new ScopeChecker(body, blame);
        checker.check(body, Set.of());
        Set<String> visible = body.variables();
        Set<String> coalesced = body.coalesced();
        for (HeadTerm column : head) {
            for (String variable : column.variables()) {
                if (!visible.contains(variable)) {
                    throw blame.on(
                            column,
                            "Variable " + variable + " of the head is only under NOT or EXISTS");
                }
                if (column instanceof HeadTerm.Aggregate && coalesced.contains(variable)) {
                    throw blame.on(
                            column,
                            "Variable %s is the key of a FULL join, and cannot be aggregated"
                                    .formatted(variable));
                }
            }
        }
    }

    private void check(Scope scope, Set<String> outside) {
        if (scope.ownAtoms().isEmpty()
                && scope.groups().stream().noneMatch(group -> group.role() == Role.INNER)) {
            throw blame.on(
                    scope.clauses().isEmpty() ? scope : scope.clauses().get(0),
                    "A body or group needs an atom without OPTIONAL, FULL, NOT or EXISTS");
        }
        Set<String> readable = new HashSet<>(outside);
        readable.addAll(scope.variables());
        for (Clause.Restriction restriction : scope.restrictions()) {
            for (String variable : restriction.variables()) {
                if (!readable.contains(variable)) {
                    throw blame.on(
                            restriction,
                            "Variable %s of %s is in no atom that it can see"
                                    .formatted(variable, restriction));
                }
            }
        }
        for (Clause.Group group : scope.groups()) {
            Set<String> before = scope.variablesBefore(group);
            if (group.role().filters()) {
                checkLocals(group, scope.of(group), before);
            }
            check(scope.of(group), before);
        }
    }

    /** The same name elsewhere would look like a join, and be none. */
    private void checkLocals(Clause.Group group, Scope inside, Set<String> before) {
        Set<String> locals = new HashSet<>(inside.variables());
        locals.removeAll(before);
        List<Integer> own = inside.atoms();
        for (int atom : body.atoms()) {
            for (String variable : body.all().get(atom).variables()) {
                if (locals.contains(variable) && !own.contains(atom)) {
                    throw blame.on(
                            group,
                            "Variable %s under %s is also in %s, but in no atom that %s applies to"
                                    .formatted(
                                            variable,
                                            group.role(),
                                            body.all().get(atom),
                                            group.role()));
                }
            }
        }
    }
}
