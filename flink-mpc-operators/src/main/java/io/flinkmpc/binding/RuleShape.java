package io.flinkmpc.binding;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Scope;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.local.conditions.Comparand;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.NotNull;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.local.conditions.SortKeys;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.values.TypedSortKeys;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.flink.annotation.Internal;

/**
 * The part that each variable of a rule plays, whatever its type. The engine sees only those that
 * join atoms, stand plain in the head or are read by a condition; the others are dropped or
 * aggregated at the source.
 */
@Internal
public final class RuleShape {
    private static final Pattern PLAIN_NAME = Pattern.compile("\\p{L}[\\p{L}\\p{N}_.]*");

    private final Rule rule;
    private final Set<String> joining = new HashSet<>();
    private final Set<String> compared = new HashSet<>();
    private final Set<String> carried;
    private final List<List<Integer>> siblings;
    private final Map<String, String> attributeNames = new HashMap<>();

    public RuleShape(Rule rule) {
        this.rule = rule;
        this.carried = new HashSet<>(rule.outputVariables());
        rule.scope()
                .withNested()
                .flatMap(scope -> scope.restrictions().stream())
                .forEach(restriction -> carried.addAll(restriction.variables()));
        this.siblings = new ArrayList<>(Collections.nCopies(rule.atoms().size(), List.of()));
        rule.scope()
                .withNested()
                .map(Scope::ownAtoms)
                .forEach(atoms -> atoms.forEach(atom -> siblings.set(atom, atoms)));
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
            // The quotes keep a variable apart from the attributes that the planner makes up.
            attributeNames.put(name, plain ? name : "`" + name + "`");
        }
    }

    /** Whether the variable stands in more than one column. */
    boolean isCompared(String variable) {
        return compared.contains(variable);
    }

    /**
     * Whether NULL for a variable rules a row of an atom out at once: the variable stands twice
     * among the atoms of its own group. Between groups, the plan deals with NULL.
     */
    boolean isRequired(int atom, String variable) {
        return siblings.get(atom).stream()
                        .flatMap(other -> rule.atoms().get(other).terms().stream())
                        .filter(new Term.Variable(variable)::equals)
                        .count()
                > 1;
    }

    /** The variables of an atom that reach the engine. */
    public List<String> attributes(Atom atom) {
        return atom.variables().stream()
                .filter(name -> joining.contains(name) || carried.contains(name))
                .toList();
    }

    /** The positions that some atom over a relation reads. */
    public BitSet usedColumns(String relation) {
        Set<String> used = new HashSet<>(compared);
        used.addAll(carried);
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

    /** A problem of this rule, with what the statistics of some of its relations say. */
    public JoinProblem knowing(JoinProblem problem, Map<String, TableStatistics> statistics) {
        UnaryOperator<String> attributeOf = name -> attributeNames.getOrDefault(name, name);
        List<Estimate> estimates =
                new AtomEstimates(rule, problem.relations(), attributeOf).of(statistics);
        return problem.expecting(estimates);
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

    /**
     * The problem, for planning alone: its conditions are stand-ins that read the same attributes.
     */
    public JoinProblem problem(List<Annotation> annotations, int workers, String algorithm) {
        return new JoinProblem(
                        rule.atoms().stream().map(atom -> renamed(attributes(atom))).toList(),
                        renamed(rule.outputVariables()),
                        rule.isGrouped() || !annotations.isEmpty(),
                        annotations,
                        workers,
                        algorithm)
                .with(new BodyBinder(this::untyped, List.of()).bind(rule.scope()));
    }

    private Condition untyped(Clause.Restriction restriction) {
        List<String> attributes = renamed(restriction.variables());
        if (restriction instanceof Clause.Comparison comparison && attributes.size() == 2) {
            SortKeys keys = TypedSortKeys.of(ColumnType.BIGINT, ColumnType.BIGINT, true);
            return new OrderCondition(
                    new Comparand(attributes.get(0), keys),
                    comparison.operator(),
                    new Comparand(attributes.get(1), keys));
        }
        return new NotNull(attributes);
    }

    List<String> renamed(List<String> variables) {
        return variables.stream().map(name -> attributeNames.getOrDefault(name, name)).toList();
    }
}
