package io.flinkmpc.cli.input;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * What a query expects of one input. It spares the reader work and settles its close calls.
 *
 * @param arity the number of columns, or {@link #ANY_ARITY}
 * @param words the names, in lower case, that the query may be using for this input's columns
 * @param needs whether the query may read the column of an index and a name
 * @param keys whether it may also match or group by that column, and not just compute with it
 */
public record Demand(
        int arity,
        Set<String> words,
        BiPredicate<Integer, String> needs,
        BiPredicate<Integer, String> keys) {
    /** The arity of a query that calls columns by name. */
    public static final int ANY_ARITY = -1;

    /** Every column, with nothing known about them. */
    public static final Demand EVERYTHING = new Demand(ANY_ARITY, Set.of(), (index, name) -> true);

    /** A demand in which any column that is read may be a key. */
    public Demand(int arity, Set<String> words, BiPredicate<Integer, String> needs) {
        this(arity, words, needs, needs);
    }

    /** Whether the query holds this name. */
    public boolean mentions(String name) {
        return words.contains(name.toLowerCase(Locale.ROOT));
    }

    /** The positions of those columns that the query may read. */
    public BitSet needed(List<String> names) {
        BitSet needed = new BitSet();
        for (int index = 0; index < names.size(); index++) {
            needed.set(index, needs.test(index, names.get(index)));
        }
        return needed;
    }
}
