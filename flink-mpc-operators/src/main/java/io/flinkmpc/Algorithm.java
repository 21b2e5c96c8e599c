package io.flinkmpc;

import io.flinkmpc.core.query.QueryException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The join algorithms. Sections are those of Hu and Yi, PODS 2019. */
public enum Algorithm {
    /** Picks one of the others by cost, from what is known before the job or measured in it. */
    AUTO,
    /** Optimal binary joins along a join tree, for acyclic queries (section 4.1). */
    YANNAKAKIS,
    /** Load IN/p + sqrt(IN * OUT)/p for acyclic queries (sections 4.2 and 5.1). */
    OUTPUT_OPTIMAL,
    /** The lowest load possible on each instance of an r-hierarchical query (section 3.2). */
    INSTANCE_OPTIMAL,
    /** One round of data on a grid of workers, for any query. */
    HYPERCUBE,
    /** HyperCube for each combination of degree bins, for any query (section 3.1). */
    BINHC,
    /** Load IN/sqrt(p) for line-3 and IN/p^(2/3) for the triangle (sections 4.3 and 7). */
    WORST_CASE_OPTIMAL,
    /** Plain hash joins, one after another: the baseline that skew breaks. */
    HASH,
    /** Joins on one key after another, each of which spreads its hot keys and its output. */
    BINARY;

    /** The name on the command line and in reports, such as {@code output-optimal}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /**
     * Finds an algorithm by its label, whatever the case.
     *
     * @throws QueryException if there is none, naming those there are
     */
    public static Algorithm parse(String label) {
        for (Algorithm algorithm : values()) {
            if (algorithm.label().equalsIgnoreCase(label.strip().replace('_', '-'))) {
                return algorithm;
            }
        }
        throw new QueryException(
                "Unknown algorithm '"
                        + label
                        + "'. Choose from: "
                        + Arrays.stream(values())
                                .map(Algorithm::label)
                                .collect(Collectors.joining(", ")));
    }

    @Override
    public String toString() {
        return label();
    }
}
