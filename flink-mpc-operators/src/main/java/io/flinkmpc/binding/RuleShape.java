package io.flinkmpc.binding;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.Estimate;
import io.flinkmpc.planner.JoinProblem;
import io.flinkmpc.spi.TableStatistics;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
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

    /** An estimate for each atom, from the statistics of those relations that have some. */
    public List<Estimate> estimates(Map<String, TableStatistics> statistics) {
        return new AtomEstimates(
                        rule,
                        rule.atoms().stream().map(atom -> renamed(attributes(atom))).toList(),
                        name -> attributeNames.getOrDefault(name, name))
                .of(statistics);
    }

    /** The positions at which some atom over a relation meets another atom. */
    public BitSet keyColumns(String relation) {
        BitSet columns = new BitSet();
        for (Atom atom : rule.atoms()) {
            for (int at = 0; atom.relation().equals(relation) && at < atom.terms().size(); at++) {
                if (atom.terms().get(at) instanceof Term.Variable variable
                        && joining.contains(variable.name())) {
                    columns.set(at);
                }
            }
        }
        return columns;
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
