package io.flinkmpc.sql.rows;

import org.apache.flink.annotation.Internal;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.util.Collector;

/**
 * The running totals of one worker, which generated code feeds row by row. It is a collector only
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

    Totals(int size) {
        counts = new long[size];
        integers = new long[size];
        doubles = new double[size];
    }

    public void count(int total) {
        counts[total]++;
    }

    /** Adds in 64 bits, and keeps what wraps away in the DOUBLE. */
    public void addInteger(int total, long value) {
        long before = integers[total];
        long sum = before + value;
        if (((before ^ sum) & (value ^ sum)) < 0) {
            doubles[total] += value < 0 ? -WRAP : WRAP;
        }
        integers[total] = sum;
        counts[total]++;
    }

    public void addDouble(int total, double value) {
        doubles[total] += value;
        counts[total]++;
    }

    public void min(int total, long value) {
        integers[total] = counts[total]++ == 0 ? value : Math.min(integers[total], value);
    }

    public void max(int total, long value) {
        integers[total] = counts[total]++ == 0 ? value : Math.max(integers[total], value);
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
