package io.flinkmpc.core.query;

import org.apache.flink.annotation.Internal;

/** How two values are compared. All but {@link #UNMATCHED} are false where one is NULL. */
@Internal
public enum Operator {
    LESS("<", true, false, false),
    AT_MOST("<=", true, true, false),
    GREATER(">", false, false, true),
    AT_LEAST(">=", false, true, true),
    EQUAL("=", false, true, false),
    UNEQUAL("<>", true, false, true),
    /** The values differ, or one is NULL. Rules cannot spell it. */
    UNMATCHED("", true, false, true);

    private final String symbol;
    private final boolean below;
    private final boolean equal;
    private final boolean above;

    Operator(String symbol, boolean below, boolean equal, boolean above) {
        this.symbol = symbol;
        this.below = below;
        this.equal = equal;
        this.above = above;
    }

    public String symbol() {
        return symbol;
    }

    /** Takes the result of a comparator for the left and the right value. */
    public boolean holds(int order) {
        return order < 0 ? below : order == 0 ? equal : above;
    }

    /** Whether it tells smaller from larger values. */
    public boolean orders() {
        return below != above;
    }

    /** The same comparison with its sides exchanged. */
    public Operator mirrored() {
        return switch (this) {
            case LESS -> GREATER;
            case AT_MOST -> AT_LEAST;
            case GREATER -> LESS;
            case AT_LEAST -> AT_MOST;
            case EQUAL, UNEQUAL, UNMATCHED -> this;
        };
    }
}
