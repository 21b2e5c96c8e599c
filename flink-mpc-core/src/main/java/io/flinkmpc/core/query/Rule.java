package io.flinkmpc.core.query;

import io.flinkmpc.core.hypergraph.Hypergraph;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * A join with an optional projection or aggregation: {@code Q(a, count(*)) :- R(a, b), S(b, _)}. It
 * means what the same SQL means: duplicates count, and NULL matches nothing.
 *
 * <pre>
 * rule      = ["DISTINCT"] name "(" column {"," column} ")" ":-" clauses ["." | ";"]
 * column    = (name | "count(*)" | function "(" argument {"," argument} ")") ["AS" name]
 * argument  = ["-"] summand {("+" | "-") summand} ["IF" guard {"AND" guard}]
 * summand   = (name | number) {"*" name}
 * guard     = name "IS" ["NOT"] "NULL"
 * clauses   = clause {"," clause}
 * clause    = ["OPTIONAL" | "FULL" | "NOT" | "EXISTS"] (atom | "{" clauses "}")
 *           | term ("=" | "&lt;&gt;" | "!=" | "&lt;" | "&lt;=" | "&gt;" | "&gt;=") term
 *           | term "BETWEEN" term "AND" term
 * atom      = name "(" term {"," term} ")"
 * term      = name | "_" | number | string | "true" | "false"
 *           | ("DATE" | "TIME" | "TIMESTAMP") string
 * </pre>
 *
 * <p>Names are case-sensitive and keywords are not. Any name can stand in backticks, and a string
 * in single or double quotes; a quote is doubled to include it. {@code #} and {@code --} start a
 * comment. {@link #toString()} parses back to an equal rule.
 *
 * @param atoms all atoms, those in groups too
 */
public record Rule(
        String name,
        boolean distinct,
        List<HeadTerm> head,
        List<Atom> atoms,
        @Internal List<Clause> body)
        implements Serializable {

    /** The longest text that is parsed, in characters. */
    public static final int MAX_LENGTH = 100_000;

    /** The most atoms in a body. */
    public static final int MAX_ATOMS = 256;

    /** The most digits on each side of a number's point. */
    public static final int MAX_DIGITS = 400;

    @Internal
    public Rule {
        Names.check(name);
        head = List.copyOf(head);
        atoms = List.copyOf(atoms);
        body = List.copyOf(body);
        RuleChecker.check(
                head, new Scope(atoms, body), (part, problem) -> new QueryException(problem));
    }

    /** An inner join of some atoms. */
    public Rule(String name, boolean distinct, List<HeadTerm> head, List<Atom> atoms) {
        this(
                name,
                distinct,
                head,
                atoms,
                IntStream.range(0, atoms.size()).<Clause>mapToObj(Clause.Match::new).toList());
    }

    /** Parses a rule, or throws a {@link QueryException} that points at the fault. */
    public static Rule parse(String text) {
        return new RuleParser(text).rule();
    }

    /** The rule {@code Q} that lists every variable of the atoms. */
    public static Rule fullJoin(List<Atom> atoms) {
        List<HeadTerm> head = new ArrayList<>();
        variablesOf(atoms).forEach(variable -> head.add(new HeadTerm.Variable(variable)));
        return new Rule("Q", false, head, atoms);
    }

    static List<String> variablesOf(List<Atom> atoms) {
        return atoms.stream().flatMap(atom -> atom.variables().stream()).distinct().toList();
    }

    /** The body's distinct variables, in order of first use. */
    public List<String> variables() {
        return variablesOf(atoms);
    }

    /** The distinct relation names, in order of first use. */
    public List<String> relations() {
        return atoms.stream().map(Atom::relation).distinct().toList();
    }

    /** The head's distinct plain variables: the paper's output attributes. */
    public List<String> outputVariables() {
        return head.stream()
                .filter(HeadTerm.Variable.class::isInstance)
                .map(HeadTerm::defaultName)
                .distinct()
                .toList();
    }

    /** The head's aggregates, in order. */
    public List<HeadTerm.Aggregate> aggregates() {
        return head.stream()
                .filter(HeadTerm.Aggregate.class::isInstance)
                .map(HeadTerm.Aggregate.class::cast)
                .toList();
    }

    /** Whether the result has one row a group: the rule aggregates or is {@code DISTINCT}. */
    public boolean isGrouped() {
        return distinct || !aggregates().isEmpty();
    }

    /** A different name for each column; a repeated default name gets {@code _2}, {@code _3}. */
    public List<String> columnNames() {
        Set<String> taken = new HashSet<>();
        head.stream().map(HeadTerm::alias).filter(Objects::nonNull).forEach(taken::add);
        List<String> names = new ArrayList<>();
        for (HeadTerm column : head) {
            String chosen = column.alias();
            if (chosen == null) {
                chosen = column.defaultName();
                for (int suffix = 2; !taken.add(chosen); suffix++) {
                    chosen = column.defaultName() + "_" + suffix;
                }
            }
            names.add(chosen);
        }
        return List.copyOf(names);
    }

    /** The body, by the order in which its clauses apply. */
    @Internal
    public Scope scope() {
        return new Scope(atoms, body);
    }

    /** Whether the body is atoms alone: the kind of join that the paper's bounds are about. */
    @Internal
    public boolean isNaturalJoin() {
        return body.stream().allMatch(Clause.Match.class::isInstance);
    }

    /** The join hypergraph: edge i holds the variables of atom i. */
    public Hypergraph hypergraph() {
        return Hypergraph.of(atoms.stream().map(Atom::variables).toList());
    }

    @Override
    public String toString() {
        return (distinct ? "DISTINCT " : "")
                + Names.spell(name)
                + head.stream().map(HeadTerm::toString).collect(Collectors.joining(", ", "(", ")"))
                + " :- "
                + scope();
    }
}
