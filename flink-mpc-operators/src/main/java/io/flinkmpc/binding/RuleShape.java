package io.flinkmpc.binding;

import io.flinkmpc.algorithms.JoinProblem;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.pages.Annotation;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.flink.annotation.Internal;

/**
 * The part that each variable of a rule plays, whatever its type. The engine sees only those that
 * join atoms or stand plain in the head; the others are dropped or aggregated at the source.
 */
@Internal
public final class RuleShape {
    private static final Pattern PLAIN_NAME = Pattern.compile("[A-Za-z][A-Za-z0-9_]*");

    /** The part of a relation that a filter is taken to keep. */
    public static final double FILTERED = 0.25;

    private final Rule rule;
    private final Set<String> joining = new HashSet<>();
    private final Set<String> compared = new HashSet<>();
    private final Set<String> output;
    private final Map<String, String> attributeNames = new HashMap<>();

    public RuleShape(Rule rule) {
        this.rule = rule;
        this.output = Set.copyOf(rule.outputVariables());
        Set<String> inAnAtom = new HashSet<>();
        Set<String> seen = new HashSet<>();
        for (Atom atom : rule.atoms()) {
            atom.variables().stream().filter(name -> !inAnAtom.add(name)).forEach(joining::add);
            for (Term term : atom.terms()) {
                if (term instanceof Term.Variable variable && !seen.add(variable.name())) {
                    compared.add(variable.name());
                }
            }
        }
        for (String name : rule.variables()) {
            boolean plain = PLAIN_NAME.matcher(name).matches();
            attributeNames.put(name, plain ? name : "_" + attributeNames.size());
        }
    }

    /** Whether the variable stands in more than one column. */
    boolean isCompared(String variable) {
        return compared.contains(variable);
    }

    /** The variables of an atom that reach the engine. */
    public List<String> attributes(Atom atom) {
        return atom.variables().stream()
                .filter(name -> joining.contains(name) || output.contains(name))
                .toList();
    }

    /** The positions that some atom over a relation reads. */
    public BitSet usedColumns(String relation) {
        Set<String> used = new HashSet<>(compared);
        rule.head().forEach(term -> used.addAll(term.variables()));
        BitSet columns = new BitSet();
        for (Atom atom : rule.atoms()) {
            for (int at = 0; atom.relation().equals(relation) && at < atom.terms().size(); at++) {
                Term term = atom.terms().get(at);
                if (term instanceof Term.Constant
                        || (term instanceof Term.Variable variable
                                && used.contains(variable.name()))) {
                    columns.set(at);
                }
            }
        }
        return columns;
    }

    /**
     * A guess at the tuples of each atom, from those at its relation's rows; empty if one lacks.
     */
    public List<Double> expectedSizes(Map<String, Double> rows) {
        if (!rows.keySet().containsAll(rule.relations())) {
            return List.of();
        }
        return rule.atoms().stream()
                .map(
                        atom ->
                                Objects.requireNonNull(rows.get(atom.relation()))
                                        * (atom.terms().stream()
                                                        .anyMatch(Term.Constant.class::isInstance)
                                                ? FILTERED
                                                : 1))
                .toList();
    }

    /** The problem that the engine has to solve. */
    public JoinProblem problem(List<Annotation> annotations, int workers, String algorithm) {
        return new JoinProblem(
                rule.atoms().stream().map(atom -> renamed(attributes(atom))).toList(),
                renamed(rule.outputVariables()),
                rule.isGrouped() || !annotations.isEmpty(),
                annotations,
                workers,
                algorithm);
    }

    private List<String> renamed(List<String> variables) {
        return variables.stream().map(name -> attributeNames.getOrDefault(name, name)).toList();
    }
}
