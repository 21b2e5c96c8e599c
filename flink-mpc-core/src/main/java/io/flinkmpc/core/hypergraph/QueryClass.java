package io.flinkmpc.core.hypergraph;

import java.util.Locale;

/** The classes of joins, narrowest first: each of the first three lies inside the next. */
public enum QueryClass {
    TALL_FLAT,
    HIERARCHICAL,
    R_HIERARCHICAL,
    ACYCLIC,
    CYCLIC;

    /** The name in reports, such as {@code r-hierarchical}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether every query of this class also belongs to the other, or the other is cyclic. */
    public boolean isWithin(QueryClass other) {
        return compareTo(other) <= 0;
    }
}
