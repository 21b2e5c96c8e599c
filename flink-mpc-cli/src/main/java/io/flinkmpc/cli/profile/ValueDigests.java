package io.flinkmpc.cli.profile;

import io.flinkmpc.pages.Hashes;
import io.flinkmpc.spi.TupleSink;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.BitSet;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import javax.annotation.Nullable;

/** Keeps a word for each value of some columns, so that equal values have equal words. */
final class ValueDigests implements TupleSink {
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private final BitSet columns;
    private final int mostRows;
    private final LongStream.Builder[] digests;
    private final long[] bytes;
    private int rows;

    /** It stops the reader with an exception once it has so many rows. */
    ValueDigests(BitSet columns, int mostRows) {
        this.columns = columns;
        this.mostRows = mostRows;
        this.digests = new LongStream.Builder[columns.length()];
        this.bytes = new long[columns.length()];
        Arrays.setAll(digests, column -> LongStream.builder());
    }

    boolean isFull() {
        return rows >= mostRows;
    }

    /** The words of a column's values, but for NULL. They can be taken once. */
    LongStream digests(int column) {
        return digests[column].build();
    }

    double meanBytes(int column) {
        return (double) bytes[column] / Math.max(1, rows);
    }

    @Override
    public boolean needs(int column) {
        return columns.get(column);
    }

    @Override
    public void setNull(int column) {
        // NULL matches nothing, so it has no degree.
    }

    @Override
    public void setBoolean(int column, boolean value) {
        setLong(column, value ? 1 : 0);
    }

    @Override
    public void setLong(int column, long value) {
        if (needs(column)) {
            digests[column].add(value);
        }
    }

    @Override
    public void setDouble(int column, double value) {
        setLong(column, Double.doubleToLongBits(value + 0.0));
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        setLong(column, unscaled);
    }

    @Override
    public void setUnscaled(int column, long unscaled, int scale) {
        setDecimal(column, BigDecimal.valueOf(unscaled, scale));
    }

    @Override
    public void setDecimal(int column, BigDecimal value) {
        BigDecimal plain = value.stripTrailingZeros();
        setLong(column, plain.unscaledValue().longValue() * ODD + plain.scale());
    }

    @Override
    public void setBytes(int column, byte[] value, int from, int length) {
        if (needs(column)) {
            digests[column].add(Hashes.ofBytes(value, from, length));
            bytes[column] += length;
        }
    }

    @Override
    public void setString(int column, String value) {
        byte[] encoded = value.getBytes(StandardCharsets.UTF_8);
        setBytes(column, encoded, 0, encoded.length);
    }

    @Override
    public void setDate(int column, long epochDay) {
        setLong(column, epochDay);
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        setLong(column, nanoOfDay);
    }

    @Override
    public void setTimestamp(int column, LocalDateTime value) {
        Instant instant = value.toInstant(ZoneOffset.UTC);
        setTimestamp(column, instant.getEpochSecond(), instant.getNano());
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        setLong(column, epochSecond * ODD + nanoOfSecond);
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        if (value == null) {
            setNull(column);
        } else {
            setString(column, value.toString());
        }
    }

    @Override
    public void endTuple() {
        if (++rows >= mostRows) {
            throw new CancellationException("Enough rows have been read");
        }
    }
}
