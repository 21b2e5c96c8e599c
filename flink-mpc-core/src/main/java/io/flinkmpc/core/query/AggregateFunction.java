package io.flinkmpc.core.query;

import java.util.Locale;

/** The aggregates that a rule's head may hold, each with its SQL meaning. */
public enum AggregateFunction {
    COUNT,
    SUM,
    MIN,
    MAX,
    AVG;

    /** The name as it is written in a rule. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
