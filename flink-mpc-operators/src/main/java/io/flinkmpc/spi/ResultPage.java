package io.flinkmpc.spi;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/** A typed view of some result rows, valid only during the call that receives it. */
@Internal
public interface ResultPage {
    /** The number of rows. */
    int rows();

    /** Whether the value is NULL. The typed getters must not be asked for such a value. */
    boolean isNull(int column, int row);

    /** False if the column is known to hold no NULL in this page. */
    boolean mayHaveNulls(int column);

    /** True if two rows are known, at no cost, to hold the same value, as in a run of a join. */
    default boolean repeats(int column, int row, int otherRow) {
        return false;
    }

    /** Reads a BOOLEAN. */
    boolean getBoolean(int column, int row);

    /** Reads any integer type. */
    long getLong(int column, int row);

    /** The array behind {@link #getLong}, for tight loops. It may be longer than the page. */
    long[] getLongs(int column);

    /** Reads a DOUBLE or a widened FLOAT. */
    double getDouble(int column, int row);

    /** Whether a DECIMAL has a fixed scale and an unscaled value that fits a {@code long}. */
    boolean hasUnscaled(int column, int row);

    /**
     * Reads the unscaled value of a DECIMAL that is compact or {@linkplain #hasUnscaled has one}.
     */
    long getUnscaled(int column, int row);

    /** Reads any DECIMAL. */
    BigDecimal getDecimal(int column, int row);

    /** Reads BYTES, or the UTF-8 of a STRING, into a new array. */
    default byte[] getBytes(int column, int row) {
        byte[] bytes = new byte[getLength(column, row)];
        copyBytes(column, row, bytes, 0);
        return bytes;
    }

    /** The number of bytes of a BYTES or STRING value. */
    int getLength(int column, int row);

    /** Copies a BYTES or STRING value to {@code target} and returns its length. */
    int copyBytes(int column, int row, byte[] target, int at);

    /** Reads a DATE as days since 1970-01-01. */
    long getDate(int column, int row);

    /** Reads a TIME as nanoseconds since midnight. */
    long getTime(int column, int row);

    /** Reads a TIMESTAMP, or an INSTANT in UTC. */
    LocalDateTime getTimestamp(int column, int row);

    /** Reads any value as the object that a {@code Row} holds; null for NULL. */
    @Nullable
    Object getObject(int column, int row);
}
