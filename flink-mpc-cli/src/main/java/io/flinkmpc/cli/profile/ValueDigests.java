package io.flinkmpc.cli.profile;

import io.flinkmpc.cli.input.ValueSink;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.spi.ColumnType;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.LongStream;
import javax.annotation.Nullable;

/** Keeps a word for each value of some columns, so that equal values have equal words. */
final class ValueDigests extends ValueSink {
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private final BitSet columns;
    private final int mostRows;
    private final LongStream.Builder[] digests;
    private final long[] bytes;
    private int rows;

    /** It stops the reader with an exception once it has so many rows. */
    ValueDigests(List<ColumnType> types, BitSet columns, int mostRows) {
        super(types);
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
    public void setLong(int column, long value) {
        if (needs(column)) {
            digests[column].add(value);
        }
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        setLong(column, unscaled);
    }

    @Override
    public void setBytes(int column, byte[] value, int from, int length) {
        if (needs(column)) {
            digests[column].add(Hashes.ofBytes(value, from, length));
            bytes[column] += length;
        }
    }

    @Override
    public void setDate(int column, long epochDay) {
        setLong(column, epochDay);
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        // NULL matches nothing, so it has no degree.
        if (value instanceof BigDecimal decimal) {
            BigDecimal plain = decimal.stripTrailingZeros();
            setLong(column, plain.unscaledValue().longValue() * ODD + plain.scale());
        } else if (value != null) {
            byte[] text = value.toString().getBytes(StandardCharsets.UTF_8);
            setBytes(column, text, 0, text.length);
        }
    }

    @Override
    public void endTuple() {
        if (++rows >= mostRows) {
            throw new CancellationException("Enough rows have been read");
        }
    }
}
