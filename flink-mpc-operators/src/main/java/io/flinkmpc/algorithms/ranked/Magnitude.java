package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Column;

/** The kinds of number that a sum treats differently. One that is not finite absorbs the others. */
enum Magnitude {
    NULL,
    MINUS_INFINITY,
    FINITE,
    INFINITY,
    NAN;

    /** The place of {@link #FINITE} in either direction. */
    static final byte FINITE_PLACE = 3;

    static Magnitude of(Amount.Quantity operand, Column column, int row) {
        if (column.isNull(row)) {
            return NULL;
        }
        double value = operand.floating() ? column.real(row) : 0;
        if (Double.isFinite(value)) {
            return FINITE;
        }
        return Double.isNaN(value) ? NAN : value > 0 ? INFINITY : MINUS_INFINITY;
    }

    Magnitude negated() {
        return this == INFINITY ? MINUS_INFINITY : this == MINUS_INFINITY ? INFINITY : this;
    }

    Magnitude plus(Magnitude other) {
        if (this == NULL || other == NULL) {
            return NULL;
        }
        if (this == FINITE || this == other) {
            return other;
        }
        return other == FINITE ? this : NAN;
    }

    /** Where such sums come in a key's order, from 0. */
    byte place(SortKey key) {
        int up = key.descending() ? -1 : 1;
        int offset =
                switch (this) {
                    case NULL -> key.nullsFirst() ? -FINITE_PLACE : FINITE_PLACE;
                    case MINUS_INFINITY -> -up;
                    case FINITE -> 0;
                    case INFINITY -> up;
                    case NAN -> 2 * up;
                };
        return (byte) (FINITE_PLACE + offset);
    }
}
