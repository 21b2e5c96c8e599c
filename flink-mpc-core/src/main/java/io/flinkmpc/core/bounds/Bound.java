package io.flinkmpc.core.bounds;

import java.util.Arrays;
import java.util.Optional;

/** The bounds that a report can hold, each under its {@link #key()}. */
public enum Bound {
    LINEAR("linear", Kind.LOAD, "IN/p: an even share of the input"),
    CARTESIAN("cartesian", Kind.LOAD, "the least load of this Cartesian product"),
    INSTANCE("instance", Kind.LOAD, "L_instance: a lower bound for any algorithm on this input"),
    BIN_HC("binhc", Kind.LOAD, "L_BinHC: one round, with all degrees known"),
    BINARY("binary", Kind.LOAD, "IN/p + √(OUT/p): the optimal binary join"),
    R_HIERARCHICAL("rHierarchical", Kind.LOAD, "output-optimal for r-hierarchical joins"),
    OUTPUT_OPTIMAL("outputOptimal", Kind.LOAD, "IN/p + √(IN·OUT)/p: any acyclic join"),
    YANNAKAKIS("yannakakis", Kind.LOAD, "IN/p + OUT/p: binary joins in a bad order"),
    WORST_CASE("worstCase", Kind.LOAD, "IN/√p for line-3, IN/p^(2/3) for the triangle"),
    LINE3_LOWER("line3Lower", Kind.LOAD, "lower bound for the hardest input of this IN and OUT"),
    TRIANGLE_LOWER(
            "triangleLower", Kind.LOAD, "lower bound for the hardest triangle of this IN and OUT"),
    AGM("agm", Kind.ROWS, "AGM bound: the most rows that duplicate-free inputs can give"),
    INTEGRAL_EDGE_COVER(
            "integralEdgeCover", Kind.RELATIONS, "the fewest relations that hold every variable");

    /** What a bound counts. */
    public enum Kind {
        /** Tuples that one worker receives in one round. */
        LOAD,
        ROWS,
        RELATIONS
    }

    private final String key;
    private final Kind kind;
    private final String description;

    Bound(String key, Kind kind, String description) {
        this.key = key;
        this.kind = kind;
        this.description = description;
    }

    public static Optional<Bound> byKey(String key) {
        return Arrays.stream(values()).filter(bound -> bound.key.equals(key)).findFirst();
    }

    public String key() {
        return key;
    }

    public Kind kind() {
        return kind;
    }

    public String description() {
        return description;
    }
}
