package io.flinkmpc.sql.rows;

import org.apache.flink.annotation.Internal;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.util.Collector;

/**
 * The running totals of one worker, which generated code feeds page by page. It is a collector only
 * because that is what Flink's generated functions take.
 */
@Internal
public final class Totals implements Collector<RowData> {
    /** Each total is three fields of the result: its count, its integer and its DOUBLE. */
    public static final int FIELDS = 3;

    private static final double WRAP = 0x1p64;

    private final long[] counts;
    private final long[] integers;
    private final double[] doubles;
    private final long[][] buffers;

    Totals(int size) {
        counts = new long[size];
        integers = new long[size];
        doubles = new double[size];
        buffers = new long[size][0];
    }

    public void count(int total, int size) {
        counts[total] += size;
    }

    /** Adds in 64 bits, and keeps what wraps away in the DOUBLE. */
    public void addIntegers(int total, long[] values, int size) {
        long sum = 0;
        long magnitudes = 0;
        for (int index = 0; index < size; index++) {
            sum += values[index];
            magnitudes |= values[index] ^ (values[index] >> 63);
        }
        // Fewer than 2^31 values of 32 bits cannot wrap among themselves.
        if (magnitudes >>> Integer.SIZE == 0) {
            addInteger(total, sum);
        } else {
            for (int index = 0; index < size; index++) {
                addInteger(total, values[index]);
            }
        }
        count(total, size);
    }

    private void addInteger(int total, long value) {
        long before = integers[total];
        long sum = before + value;
        if (((before ^ sum) & (value ^ sum)) < 0) {
            doubles[total] += value < 0 ? -WRAP : WRAP;
        }
        integers[total] = sum;
    }

    /** Adds DOUBLEs, given as their bits. */
    public void addDoubles(int total, long[] values, int size) {
        double sum = doubles[total];
        for (int index = 0; index < size; index++) {
            sum += Double.longBitsToDouble(values[index]);
        }
        doubles[total] = sum;
        count(total, size);
    }

    public void min(int total, long[] values, int size) {
        long least = counts[total] == 0 ? Long.MAX_VALUE : integers[total];
        for (int index = 0; index < size; index++) {
            least = Math.min(least, values[index]);
        }
        integers[total] = least;
        count(total, size);
    }

    public void max(int total, long[] values, int size) {
        long greatest = counts[total] == 0 ? Long.MIN_VALUE : integers[total];
        for (int index = 0; index < size; index++) {
            greatest = Math.max(greatest, values[index]);
        }
        integers[total] = greatest;
        count(total, size);
    }

    /** Room for the values that one page gives a total. */
    public long[] buffer(int total, int rows) {
        if (buffers[total].length < rows) {
            buffers[total] = new long[rows];
        }
        return buffers[total];
    }

    /** The totals so far. The DOUBLE of an integer sum estimates it without wrapping. */
    RowData toRow() {
        GenericRowData row = new GenericRowData(FIELDS * counts.length);
        for (int total = 0; total < counts.length; total++) {
            row.setField(FIELDS * total, counts[total]);
            if (counts[total] > 0) {
                row.setField(FIELDS * total + 1, integers[total]);
                row.setField(FIELDS * total + 2, doubles[total] + (double) integers[total]);
            }
        }
        return row;
    }

    @Override
    public void collect(RowData row) {
        throw new IllegalStateException("Totals take values, not rows");
    }

    @Override
    public void close() {}
}
