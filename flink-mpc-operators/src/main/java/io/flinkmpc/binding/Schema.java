package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.binding.Projection.Field;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.values.KeyConversion;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * The columns of an input.
 *
 * @param relation the input's name in the rule
 * @param names the names of its columns
 * @param types their types
 */
@Internal
public record Schema(String relation, List<String> names, List<ColumnType> types)
        implements Serializable {
    private static final long serialVersionUID = 1L;

    public Schema {
        names = List.copyOf(names);
        types = List.copyOf(types);
    }

    public int size() {
        return names.size();
    }

    /** Finds a column by its name. */
    int column(String name) {
        int column = names.indexOf(name);
        if (column < 0) {
            throw new QueryException(
                    "Input %s has no column %s; it has %s"
                            .formatted(relation, name, String.join(", ", names)));
        }
        return column;
    }

    /** Reads a column as a key of its own type; unless it is required, NULL is a key too. */
    Field key(int column, boolean required) {
        ColumnType type = types.get(column);
        if (type.objectType() != null) {
            throw new QueryException(
                    "Cannot use " + describe(column) + " as a key: it has no SQL type");
        }
        return new Field(column, new KeyConversion(type, type), required);
    }

    /** Reads a column as a key of another column's type, dropping what can match nothing there. */
    Field matching(int column, Schema other, int otherColumn) {
        if (equals(other) && column == otherColumn) {
            return key(column, true);
        }
        ColumnType from = types.get(column);
        ColumnType to = other.types.get(otherColumn);
        if (!KeyConversion.canCompare(from, to)) {
            throw new QueryException(
                    "Cannot compare %s with %s: convert one to the other's type first"
                            .formatted(other.describe(otherColumn), describe(column)));
        }
        return new Field(column, new KeyConversion(from, to), true);
    }

    Factor factor(int atom, int column) {
        return new Factor(atom, column, types.get(column), describe(column));
    }

    /** Names a column for an error message. */
    String describe(int column) {
        return "column "
                + (column + 1)
                + " ("
                + names.get(column)
                + ", "
                + types.get(column)
                + ") of "
                + relation;
    }
}
