package io.flinkmpc.spi;

import java.io.Serializable;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/**
 * The SQL type of a column. Every type is nullable.
 *
 * @param kind the family of the type
 * @param precision the most digits of a DECIMAL, or {@link #ANY}
 * @param scale the digits after the point of a DECIMAL, or {@link #ANY} if each value has its own
 * @param objectType how Flink serializes an {@link Kind#OBJECT}; null for all other kinds
 */
@Internal
public record ColumnType(
        Kind kind, int precision, int scale, @Nullable TypeInformation<?> objectType)
        implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Stands for a precision or scale that is not fixed. */
    public static final int ANY = -1;

    /** The most digits that always fit a {@code long}. */
    public static final int COMPACT_PRECISION = 18;

    public static final ColumnType BOOLEAN = plain(Kind.BOOLEAN);
    public static final ColumnType TINYINT = plain(Kind.TINYINT);
    public static final ColumnType SMALLINT = plain(Kind.SMALLINT);
    public static final ColumnType INT = plain(Kind.INT);
    public static final ColumnType BIGINT = plain(Kind.BIGINT);
    public static final ColumnType FLOAT = plain(Kind.FLOAT);
    public static final ColumnType DOUBLE = plain(Kind.DOUBLE);
    public static final ColumnType STRING = plain(Kind.STRING);
    public static final ColumnType BYTES = plain(Kind.BYTES);
    public static final ColumnType DATE = plain(Kind.DATE);
    public static final ColumnType TIME = plain(Kind.TIME);
    public static final ColumnType TIMESTAMP = plain(Kind.TIMESTAMP);
    public static final ColumnType INSTANT = plain(Kind.INSTANT);

    /** A decimal whose values each keep their own scale, like {@code BigDecimal}. */
    public static final ColumnType DECIMAL = plain(Kind.DECIMAL);

    /** The families of types. */
    public enum Kind {
        BOOLEAN,
        TINYINT,
        SMALLINT,
        INT,
        BIGINT,
        FLOAT,
        DOUBLE,
        DECIMAL,
        STRING,
        BYTES,
        DATE,
        TIME,
        TIMESTAMP,
        /** A point in time (TIMESTAMP_LTZ), written and read as a timestamp in UTC. */
        INSTANT,
        /** Any other Flink type. It can be carried to the result but not compared. */
        OBJECT
    }

    public ColumnType {
        Objects.requireNonNull(kind, "kind");
        if ((kind == Kind.OBJECT) != (objectType != null)) {
            throw new IllegalArgumentException("Exactly the kind OBJECT takes a Flink type");
        }
        if (scale < ANY || precision < ANY || (precision != ANY && scale == ANY)) {
            throw new IllegalArgumentException("No DECIMAL(" + precision + ", " + scale + ")");
        }
    }

    /** A decimal of fixed scale; the precision may be {@link #ANY}. */
    public static ColumnType decimal(int precision, int scale) {
        return new ColumnType(Kind.DECIMAL, precision, scale, null);
    }

    /** A column of any other Flink type. */
    public static ColumnType object(TypeInformation<?> type) {
        return new ColumnType(Kind.OBJECT, ANY, ANY, type);
    }

    private static ColumnType plain(Kind kind) {
        return new ColumnType(kind, ANY, ANY, null);
    }

    /** Whether this is TINYINT, SMALLINT, INT or BIGINT. */
    public boolean isInteger() {
        return kind == Kind.TINYINT
                || kind == Kind.SMALLINT
                || kind == Kind.INT
                || kind == Kind.BIGINT;
    }

    /** Whether this is FLOAT or DOUBLE. */
    public boolean isFloating() {
        return kind == Kind.FLOAT || kind == Kind.DOUBLE;
    }

    /** Whether this is an integer, floating or decimal type. */
    public boolean isNumeric() {
        return isInteger() || isFloating() || kind == Kind.DECIMAL;
    }

    /** Whether this is a DECIMAL whose values all have the same scale. */
    public boolean hasFixedScale() {
        return kind == Kind.DECIMAL && scale != ANY;
    }

    /** Whether this is a DECIMAL whose unscaled values all fit a {@code long}. */
    public boolean isCompactDecimal() {
        return hasFixedScale() && precision != ANY && precision <= COMPACT_PRECISION;
    }

    @Override
    public String toString() {
        if (hasFixedScale()) {
            return "DECIMAL(" + (precision == ANY ? "*" : precision) + ", " + scale + ")";
        }
        return objectType == null ? kind.name() : objectType.toString();
    }
}
