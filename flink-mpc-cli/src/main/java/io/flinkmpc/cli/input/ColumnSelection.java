package io.flinkmpc.cli.input;

import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.spi.TupleSink;
import java.util.Arrays;
import javax.annotation.Nullable;

/** Passes on some columns of each tuple, in a new order. */
public class ColumnSelection implements TupleSink {
    private final int[] positions;
    private final TupleSink next;

    ColumnSelection(int[] positions, TupleSink next) {
        this.positions = positions;
        this.next = next;
    }

    /** An input that has only some distinct columns of another. */
    public static <T> MpcInput<T> of(MpcInput<T> whole, int[] columns) {
        int[] positions = new int[whole.types().size()];
        Arrays.fill(positions, -1);
        for (int position = 0; position < columns.length; position++) {
            positions[columns[position]] = position;
        }
        TupleEncoder<T> encoder = whole.encoder();
        return MpcInput.of(
                whole.stream(),
                Arrays.stream(columns).mapToObj(whole.names()::get).toList(),
                Arrays.stream(columns).mapToObj(whole.types()::get).toList(),
                (record, sink) -> encoder.encode(record, new ColumnSelection(positions, sink)));
    }

    @Override
    public boolean needs(int column) {
        return positions[column] >= 0 && next.needs(positions[column]);
    }

    @Override
    public void setNull(int column) {
        if (positions[column] >= 0) {
            next.setNull(positions[column]);
        }
    }

    @Override
    public void setBoolean(int column, boolean value) {
        if (positions[column] >= 0) {
            next.setBoolean(positions[column], value);
        }
    }

    @Override
    public void setLong(int column, long value) {
        if (positions[column] >= 0) {
            next.setLong(positions[column], value);
        }
    }

    @Override
    public void setDouble(int column, double value) {
        if (positions[column] >= 0) {
            next.setDouble(positions[column], value);
        }
    }

    @Override
    public void setUnscaled(int column, long unscaled) {
        if (positions[column] >= 0) {
            next.setUnscaled(positions[column], unscaled);
        }
    }

    @Override
    public void setUnscaled(int column, long unscaled, int scale) {
        if (positions[column] >= 0) {
            next.setUnscaled(positions[column], unscaled, scale);
        }
    }

    @Override
    public void setBytes(int column, byte[] bytes, int from, int length) {
        if (positions[column] >= 0) {
            next.setBytes(positions[column], bytes, from, length);
        }
    }

    @Override
    public void setDate(int column, long epochDay) {
        if (positions[column] >= 0) {
            next.setDate(positions[column], epochDay);
        }
    }

    @Override
    public void setTime(int column, long nanoOfDay) {
        if (positions[column] >= 0) {
            next.setTime(positions[column], nanoOfDay);
        }
    }

    @Override
    public void setTimestamp(int column, long epochSecond, int nanoOfSecond) {
        if (positions[column] >= 0) {
            next.setTimestamp(positions[column], epochSecond, nanoOfSecond);
        }
    }

    @Override
    public void setObject(int column, @Nullable Object value) {
        if (positions[column] >= 0) {
            next.setObject(positions[column], value);
        }
    }

    @Override
    public void endTuple() {
        next.endTuple();
    }
}
