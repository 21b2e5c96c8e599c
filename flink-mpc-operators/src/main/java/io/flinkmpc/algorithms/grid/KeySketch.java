package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A few hundred bytes about the values of a key, which can be added up over tasks in any order: a
 * HyperLogLog for their number, and signed counters for the size of a join on them.
 */
final class KeySketch {
    private static final int BITS = 7;
    private static final int SLOTS = 1 << BITS;
    private static final long SEED = Long.MIN_VALUE + 2;

    /** HyperLogLog's correction for so many registers. */
    private static final double ALPHA = 0.7213 / (1 + 1.079 / SLOTS);

    /** Below this many values for each register, the empty ones tell their number better. */
    private static final double FEW_VALUES = 2.5;

    /** The size of a join is within this many standard errors of its estimate. */
    private static final int SIGNIFICANT = 3;

    private final byte[] ranks = new byte[SLOTS];
    private final long[] counters;
    private long rows;

    /** Takes whether {@link #pairsWith} will be asked. */
    KeySketch(boolean joins) {
        counters = new long[joins ? SLOTS : 0];
    }

    void add(Page keys) {
        rows += keys.rows();
        for (long hash : Hashes.of(keys, SEED)) {
            int slot = (int) hash & (SLOTS - 1);
            ranks[slot] = (byte) Math.max(ranks[slot], Long.numberOfLeadingZeros(hash) + 1);
            if (counters.length > 0) {
                counters[slot] += (hash & SLOTS) == 0 ? 1 : -1;
            }
        }
    }

    /** The sketch as one byte string. */
    Column encoded() {
        ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES + SLOTS + Float.BYTES * counters.length);
        bytes.putLong(rows).put(ranks);
        Arrays.stream(counters).forEach(counter -> bytes.putFloat((float) counter));
        Column column = new Column();
        column.addBytes(bytes.array(), 0, bytes.capacity());
        return column;
    }

    /** Adds the sketch in a byte string that {@link #encoded} has made. */
    void merge(Column column, int row) {
        ByteBuffer bytes = ByteBuffer.wrap(column.heap(), column.offset(row), column.length(row));
        rows += bytes.getLong();
        for (int slot = 0; slot < SLOTS; slot++) {
            ranks[slot] = (byte) Math.max(ranks[slot], bytes.get());
        }
        for (int slot = 0; slot < counters.length; slot++) {
            counters[slot] += (long) bytes.getFloat();
        }
    }

    long rows() {
        return rows;
    }

    /** The distinct values, to about a tenth. */
    double distinct() {
        double sum = 0;
        int empty = 0;
        for (byte rank : ranks) {
            sum += Math.scalb(1.0, -rank);
            empty += rank == 0 ? 1 : 0;
        }
        double estimate = ALPHA * SLOTS * SLOTS / sum;
        boolean few = estimate <= FEW_VALUES * SLOTS && empty > 0;
        return Math.min(
                (double) rows, few ? SLOTS * StrictMath.log((double) SLOTS / empty) : estimate);
    }

    /** The pairs of rows with equal values: a guess, moved as far as the sketches demand. */
    double pairsWith(KeySketch other, double guess) {
        double pairs = dot(other);
        double error = SIGNIFICANT * Math.sqrt(dot(this) * other.dot(other) / SLOTS);
        return Math.max(0, Math.max(pairs - error, Math.min(pairs + error, guess)));
    }

    private double dot(KeySketch other) {
        double sum = 0;
        for (int slot = 0; slot < counters.length; slot++) {
            sum += (double) counters[slot] * (double) other.counters[slot];
        }
        return sum;
    }
}
