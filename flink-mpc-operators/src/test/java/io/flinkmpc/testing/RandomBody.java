package io.flinkmpc.testing;

import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Operator;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Scope;
import io.flinkmpc.core.query.Term;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** A random rule with groups and conditions, over small tables of integers and NULLs. */
public final class RandomBody {
    /** The label of the test that a sum of two variables is odd. */
    public static final String ODD = "odd";

    private final Random random;
    private final boolean onlyInner;
    private final List<Atom> atoms = new ArrayList<>();
    private final Map<String, List<List<Integer>>> tables = new LinkedHashMap<>();
    private final int mostAtoms;
    private final int values;
    private final int mostRows;
    private int variables;

    /**
     * Takes whether to leave out groups, and whether to have few atoms with many rows and values,
     * which makes hot keys and long sorted runs.
     */
    public RandomBody(Random random, boolean onlyInner, boolean large) {
        this.random = random;
        this.onlyInner = onlyInner;
        this.mostAtoms = large ? 2 + random.nextInt(2) : 6;
        this.values = 2 + random.nextInt(large ? 60 : 6);
        this.mostRows = large ? (mostAtoms == 2 ? 250 : 70) : 3 + random.nextInt(12);
    }

    public Map<String, List<List<Integer>>> tables() {
        return tables;
    }

    /** Takes whether the values are integers, and so can be summed, tested and named. */
    public Rule rule(boolean integers) {
        List<String> visible = new ArrayList<>();
        List<Clause> body = clauses(List.of(), visible, 0, integers);
        List<String> aggregable = new ArrayList<>(visible);
        aggregable.removeAll(new Scope(atoms, body).coalesced());
        int kind = random.nextInt(4);
        List<HeadTerm> head = new ArrayList<>();
        for (int count = kind < 2 ? 1 + random.nextInt(4) : random.nextInt(3); count > 0; count--) {
            head.add(new HeadTerm.Variable(any(visible)));
        }
        if (kind >= 2) {
            head.add(new HeadTerm.Aggregate(AggregateFunction.COUNT, List.of()));
            for (AggregateFunction function :
                    List.of(
                            AggregateFunction.COUNT,
                            AggregateFunction.MIN,
                            AggregateFunction.SUM)) {
                if (!aggregable.isEmpty() && (integers || function != AggregateFunction.SUM)) {
                    head.add(new HeadTerm.Aggregate(function, List.of(any(aggregable))));
                }
            }
        }
        return new Rule("Q", kind == 1, head, atoms, body);
    }

    private List<Clause> clauses(
            List<String> outside, List<String> visible, int depth, boolean integers) {
        List<Clause> clauses = new ArrayList<>();
        int own = 1 + random.nextInt(onlyInner ? 5 : Math.min(mostAtoms - 1, depth == 0 ? 3 : 2));
        for (int count = 0; count < own && (count == 0 || atoms.size() < mostAtoms); count++) {
            clauses.add(atom(count == 0 ? outside : visible, visible));
        }
        List<Role> roles = new ArrayList<>();
        for (int count = onlyInner || depth == 2 ? 0 : random.nextInt(4 - 2 * depth);
                count > 0;
                count--) {
            roles.add(any(List.of(Role.values())));
        }
        roles.sort(Comparator.comparing(role -> role != Role.INNER));
        for (Role role : roles) {
            if (atoms.size() < mostAtoms) {
                List<String> inside = new ArrayList<>();
                clauses.add(
                        new Clause.Group(
                                role, clauses(List.copyOf(visible), inside, depth + 1, integers)));
                if (!role.filters()) {
                    inside.stream().filter(name -> !visible.contains(name)).forEach(visible::add);
                }
            }
        }
        for (int count = random.nextInt(onlyInner ? 4 : 3); count > 0; count--) {
            List<String> others = outside.isEmpty() || random.nextInt(4) == 0 ? visible : outside;
            clauses.add(
                    condition(
                            any(random.nextInt(6) == 0 ? others : visible), any(others), integers));
        }
        return clauses;
    }

    private Clause condition(String first, String second, boolean integers) {
        int kind = integers ? random.nextInt(8) : 2;
        if (kind == 0) {
            return new Clause.Test(ODD, List.of(first, second));
        }
        return new Clause.Comparison(
                kind == 1 ? new Term.Constant(random.nextInt(values)) : new Term.Variable(first),
                any(List.of(Operator.values())),
                new Term.Variable(second));
    }

    private Clause atom(List<String> known, List<String> visible) {
        List<String> names = new ArrayList<>();
        int shared = known.isEmpty() ? 0 : new int[] {0, 1, 1, 1, 1, 2}[random.nextInt(6)];
        while (names.size() < shared) {
            names.add(any(known));
        }
        for (int count = 1 + random.nextInt(2); count > 0; count--) {
            names.add("v" + variables++);
        }
        names.stream()
                .distinct()
                .filter(name -> !visible.contains(name))
                .toList()
                .forEach(visible::add);
        boolean hot = random.nextBoolean();
        List<List<Integer>> rows = new ArrayList<>();
        for (int count = random.nextInt(15) == 0 ? 0 : 1 + random.nextInt(mostRows);
                count > 0;
                count--) {
            rows.add(
                    IntStream.range(0, names.size())
                            .mapToObj(at -> value(hot && at == 0))
                            .toList());
        }
        String relation = "R" + atoms.size();
        tables.put(relation, rows);
        atoms.add(Atom.of(relation, names));
        return new Clause.Match(atoms.size() - 1);
    }

    private Integer value(boolean hot) {
        if (random.nextInt(8) == 0) {
            return null;
        }
        return hot && random.nextInt(3) > 0 ? 1 : random.nextInt(values);
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
