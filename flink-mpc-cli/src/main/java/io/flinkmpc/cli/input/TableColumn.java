package io.flinkmpc.cli.input;

import io.flinkmpc.spi.ColumnType;
import java.io.Serializable;

/**
 * A column of an input or of a result.
 *
 * @param name from the header, else {@code c1}, {@code c2}, ...
 * @param type what its values are read as
 * @param adaptable whether it holds no value and no type was declared, so that any type will do
 * @param places digits after the point: the fewest that a DECIMAL was written with, and the most
 *     that a TIMESTAMP was
 * @param declared whether {@code --types} gave the type
 */
public record TableColumn(
        String name, ColumnType type, boolean adaptable, int places, boolean declared)
        implements Serializable {
    private static final long serialVersionUID = 1L;

    /** A column whose type the user has not given. */
    public TableColumn(String name, ColumnType type, boolean adaptable, int places) {
        this(name, type, adaptable, places, false);
    }

    /** The name of a column that has none of its own; the index starts at 0. */
    public static String defaultName(int index) {
        return "c" + (index + 1);
    }

    /** This column, read as another type. */
    public TableColumn as(ColumnType other) {
        return new TableColumn(name, other, false, places, declared);
    }

    /** This column, with the type that the user gave it. */
    public TableColumn declaredAs(ColumnType other) {
        return new TableColumn(name, other, false, places, true);
    }
}
