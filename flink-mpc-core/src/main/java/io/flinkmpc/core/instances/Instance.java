package io.flinkmpc.core.instances;

import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/**
 * A rule and the data for it, held as a recipe. Each tuple depends only on the seed and its row
 * number, so any number of workers can generate the same relation, in constant memory.
 */
public final class Instance implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Counts the join's results, where the construction allows it. */
    interface Counter extends Serializable {
        OptionalLong count();
    }

    private final Rule rule;
    private final Map<String, TableRecipe> tables;
    private final Counter counter;

    Instance(Rule rule, Map<String, TableRecipe> tables, Counter counter) {
        this.rule = rule;
        this.tables = Map.copyOf(tables);
        this.counter = counter;
    }

    public Rule rule() {
        return rule;
    }

    /** The names of the relations, in the rule's order. */
    public List<String> relations() {
        return rule.relations();
    }

    /** A different name for each column: the variables of the relation's first atom, if it can. */
    public List<String> columns(String relation) {
        table(relation);
        Atom atom =
                rule.atoms().stream()
                        .filter(candidate -> candidate.relation().equals(relation))
                        .findFirst()
                        .orElseThrow();
        int arity = atom.terms().size();
        return atom.variables().size() == arity
                ? atom.variables()
                : IntStream.rangeClosed(1, arity).mapToObj(column -> "c" + column).toList();
    }

    public long size(String relation) {
        return table(relation).size();
    }

    /** The tuples of each atom. */
    public long[] sizes() {
        return rule.atoms().stream().mapToLong(atom -> size(atom.relation())).toArray();
    }

    /** IN: the tuples summed over the atoms. */
    public long in() {
        return Arrays.stream(sizes()).sum();
    }

    /**
     * The exact size of the full join, whatever the rule's head; unknown for Zipf data. For a
     * random instance, each call takes a pass over one relation.
     */
    public OptionalLong out() {
        return counter.count();
    }

    /**
     * Gives the consumer one part of a relation, each tuple in a new array. Parts 0 to {@code parts
     * - 1} in turn are the same sequence for any number of parts.
     */
    public void generate(String relation, int part, int parts, Consumer<long[]> consumer) {
        Objects.checkIndex(part, parts);
        TableRecipe table = table(relation);
        LongFunction<long[]> tuples = table.source().open();
        long end = start(table.size(), part + 1, parts);
        for (long row = start(table.size(), part, parts); row < end; row++) {
            consumer.accept(tuples.apply(row));
        }
    }

    /** A whole relation in memory. */
    public List<long[]> tuples(String relation) {
        List<long[]> tuples = new ArrayList<>();
        generate(relation, 0, 1, tuples::add);
        return tuples;
    }

    private static long start(long size, int part, int parts) {
        return size / parts * part + Math.min(part, size % parts);
    }

    private TableRecipe table(String relation) {
        TableRecipe table = tables.get(relation);
        if (table == null) {
            throw new QueryException("No relation " + relation + " among " + relations());
        }
        return table;
    }
}
