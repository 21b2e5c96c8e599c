package io.flinkmpc.spi;

import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * Takes the values of one tuple after another.
 *
 * <p>Set each column that is {@linkplain #needs needed}, in any order and with the setter of its
 * declared type, then call {@link #endTuple}. Setting a column that is not needed does no harm.
 */
@Internal
public interface TupleSink {
    /** Whether the query reads this column. The answer never changes. */
    boolean needs(int column);

    /** Sets a column of any type to NULL. */
    void setNull(int column);

    /** Sets a BOOLEAN. */
    void setBoolean(int column, boolean value);

    /** Sets a TINYINT, SMALLINT, INT or BIGINT. */
    void setLong(int column, long value);

    /** Sets a DOUBLE, or a FLOAT that has been widened. */
    void setDouble(int column, double value);

    /** Sets a DECIMAL of fixed scale to {@code unscaled} / 10^scale. */
    void setUnscaled(int column, long unscaled);

    /** Sets any DECIMAL to {@code unscaled} / 10^{@code scale}, which it must hold exactly. */
    void setUnscaled(int column, long unscaled, int scale);

    /** Sets a BYTES column, or a STRING from its UTF-8. The bytes are copied. */
    void setBytes(int column, byte[] bytes, int from, int length);

    /** Sets a DATE. */
    void setDate(int column, long epochDay);

    /** Sets a TIME. */
    void setTime(int column, long nanoOfDay);

    /** Sets a TIMESTAMP or an INSTANT from the time since 1970-01-01T00:00. */
    void setTimestamp(int column, long epochSecond, int nanoOfSecond);

    /** Sets a column of any type from the Java object that a {@code Row} would hold. */
    void setObject(int column, @Nullable Object value);

    /** Completes the tuple. Throws an unchecked exception once the task is cancelled. */
    void endTuple();
}
