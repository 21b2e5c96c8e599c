package io.flinkmpc.aggregates;

import io.flinkmpc.spi.ColumnType;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;

/**
 * A column whose values an annotation is multiplied by.
 *
 * @param atom the atom that gives the values
 * @param column their position in its input
 * @param description names the column in a message
 * @param position which summand of an extreme it is
 */
@Internal
public record Factor(
        int atom, int column, ColumnType type, String description, Use use, int position)
        implements Serializable {
    /** What the annotation takes from the column. */
    public enum Use {
        VALUE,
        /** The semiring's one for a value, and its zero for NULL. */
        PRESENCE,
        /** The semiring's one for NULL, and its zero for a value. */
        ABSENCE
    }

    public Factor(int atom, int column, ColumnType type, String description) {
        this(atom, column, type, description, Use.VALUE, 0);
    }

    Factor as(Use other) {
        return new Factor(atom, column, type, description, other, 0);
    }

    Factor at(int summand) {
        return new Factor(atom, column, type, description, use, summand);
    }
}
