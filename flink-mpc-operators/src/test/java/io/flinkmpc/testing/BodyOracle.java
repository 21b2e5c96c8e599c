package io.flinkmpc.testing;

import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Operator;
import io.flinkmpc.core.query.Role;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Evaluates a {@link RandomBody}'s rule by nested loops. A row maps its variables to values. */
public record BodyOracle(Rule rule, Map<String, List<List<Integer>>> tables) {
    private record Rows(Set<String> variables, List<Map<String, Integer>> rows) {}

    /** The result: integers for variables and minima, and longs for counts and sums. */
    public List<List<Number>> result() {
        List<Map<String, Integer>> rows = evaluate(rule.body(), new ArrayList<>()).rows;
        if (!rule.isGrouped()) {
            return rows.stream().map(row -> headOf(List.of(row))).toList();
        }
        Map<List<Integer>, List<Map<String, Integer>>> groups = new HashMap<>();
        if (rule.outputVariables().isEmpty()) {
            groups.put(List.of(), new ArrayList<>());
        }
        for (Map<String, Integer> row : rows) {
            groups.computeIfAbsent(
                            rule.outputVariables().stream().map(row::get).toList(),
                            key -> new ArrayList<>())
                    .add(row);
        }
        return groups.values().stream().map(this::headOf).toList();
    }

    private List<Number> headOf(List<Map<String, Integer>> group) {
        List<Number> head = new ArrayList<>();
        for (HeadTerm term : rule.head()) {
            if (!(term instanceof HeadTerm.Aggregate aggregate)) {
                head.add(group.get(0).get(term.variables().get(0)));
                continue;
            }
            IntSummaryStatistics values =
                    group.stream()
                            .map(
                                    row ->
                                            term.variables().isEmpty()
                                                    ? (Integer) 0
                                                    : row.get(term.variables().get(0)))
                            .filter(Objects::nonNull)
                            .mapToInt(Integer::intValue)
                            .summaryStatistics();
            if (aggregate.function() == AggregateFunction.COUNT) {
                head.add(values.getCount());
            } else if (values.getCount() == 0) {
                head.add(null);
            } else if (aggregate.function() == AggregateFunction.MIN) {
                head.add(values.getMin());
            } else {
                head.add(values.getSum());
            }
        }
        return head;
    }

    /** Adds the conditions that read variables from outside to {@code open}. */
    private Rows evaluate(List<Clause> clauses, List<Clause.Restriction> open) {
        Rows result = new Rows(Set.of(), List.of(Map.of()));
        for (Clause clause : clauses) {
            if (clause instanceof Clause.Match match) {
                result = join(result, Role.INNER, scan(rule.atoms().get(match.atom())), List.of());
            } else if (clause instanceof Clause.Group group) {
                List<Clause.Restriction> on = new ArrayList<>();
                result = join(result, group.role(), evaluate(group.clauses(), on), on);
            } else if (clause instanceof Clause.Restriction condition) {
                if (result.variables.containsAll(condition.variables())) {
                    result =
                            new Rows(
                                    result.variables,
                                    result.rows.stream()
                                            .filter(row -> holds(condition, row))
                                            .toList());
                } else {
                    open.add(condition);
                }
            }
        }
        return result;
    }

    private Rows scan(Atom atom) {
        List<Map<String, Integer>> rows = new ArrayList<>();
        for (List<Integer> values : tables.get(atom.relation())) {
            Map<String, Integer> row = new HashMap<>();
            boolean fits = true;
            for (int at = 0; at < values.size(); at++) {
                String name = atom.terms().get(at).toString();
                fits &=
                        !row.containsKey(name)
                                || (row.get(name) != null && row.get(name).equals(values.get(at)));
                row.put(name, values.get(at));
            }
            if (fits) {
                rows.add(row);
            }
        }
        return new Rows(Set.copyOf(atom.variables()), rows);
    }

    private static Rows join(Rows left, Role role, Rows right, List<Clause.Restriction> on) {
        List<String> key = right.variables.stream().filter(left.variables::contains).toList();
        List<Map<String, Integer>> rows = new ArrayList<>();
        boolean[] rightMatched = new boolean[right.rows.size()];
        for (Map<String, Integer> one : left.rows) {
            boolean matched = false;
            for (int at = 0; at < rightMatched.length; at++) {
                Map<String, Integer> other = right.rows.get(at);
                if (!key.stream()
                        .allMatch(
                                name ->
                                        one.get(name) != null
                                                && one.get(name).equals(other.get(name)))) {
                    continue;
                }
                Map<String, Integer> both = new HashMap<>(one);
                both.putAll(other);
                if (on.stream().allMatch(condition -> holds(condition, both))) {
                    matched = true;
                    rightMatched[at] = true;
                    if (role != Role.NOT && role != Role.EXISTS) {
                        rows.add(both);
                    }
                }
            }
            if (role != Role.INNER && matched == (role == Role.EXISTS)) {
                rows.add(one);
            }
        }
        for (int at = 0; role == Role.FULL && at < rightMatched.length; at++) {
            if (!rightMatched[at]) {
                rows.add(right.rows.get(at));
            }
        }
        Set<String> variables = new HashSet<>(left.variables);
        if (role != Role.NOT && role != Role.EXISTS) {
            variables.addAll(right.variables);
        }
        return new Rows(variables, rows);
    }

    private static boolean holds(Clause.Restriction condition, Map<String, Integer> row) {
        if (!(condition instanceof Clause.Comparison comparison)) {
            List<Integer> terms = condition.variables().stream().map(row::get).toList();
            // NULL counts as 1, so that the test is not false wherever a value is missing.
            return terms.stream().mapToInt(term -> term == null ? 1 : term).sum() % 2 == 1;
        }
        Integer left = valueOf(comparison.left(), row);
        Integer right = valueOf(comparison.right(), row);
        if (left == null || right == null) {
            return comparison.operator() == Operator.UNMATCHED;
        }
        return switch (comparison.operator()) {
            case LESS -> left < right;
            case AT_MOST -> left <= right;
            case GREATER -> left > right;
            case AT_LEAST -> left >= right;
            case EQUAL -> left.equals(right);
            case UNEQUAL, UNMATCHED -> !left.equals(right);
        };
    }

    private static Integer valueOf(Term term, Map<String, Integer> row) {
        return term instanceof Term.Constant
                ? Integer.valueOf(term.toString())
                : row.get(term.toString());
    }
}
