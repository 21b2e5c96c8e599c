package io.flinkmpc.local.hash;

import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.Words;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/** Numbers the distinct rows of pages from 0, in the order that they are first added. */
@Internal
public final class KeyTable {
    /**
     * The bytes that a key takes beside its values: its slots, and a number or two of the caller.
     */
    public static final int OVERHEAD = 32;

    /** Keys become dense when their range is at most this many times their number. */
    private static final double BECOME_DENSE = 5;

    /** They stay so a little longer. */
    private static final double STAY_DENSE = 6.5;

    /** With its room to grow, the array has at most this many entries for a key. */
    private static final double LONGEST = (double) OVERHEAD / Integer.BYTES;

    /** Rows for one call of a loop: the JIT compiler is quickest with short calls. */
    private static final int BATCH = 128;

    private final Page keys;

    /** At most one of the two is in use. */
    private @Nullable DenseKeys dense;

    private @Nullable HashedKeys hashed;

    /** Whether every page so far was one plain column, and so has counted towards the bounds. */
    private boolean wordsOnly = true;

    private long least = Long.MAX_VALUE;
    private long most = Long.MIN_VALUE;

    public KeyTable(int width) {
        keys = new Page(width);
    }

    public int size() {
        return keys.rows();
    }

    /** The distinct keys, by number. */
    public Page keys() {
        return keys;
    }

    public long footprint() {
        return keys.footprint()
                + (dense == null ? 0 : dense.footprint())
                + (hashed == null ? 0 : hashed.footprint());
    }

    public void clear() {
        keys.clear();
        dense = null;
        hashed = null;
        wordsOnly = true;
        least = Long.MAX_VALUE;
        most = Long.MIN_VALUE;
    }

    /** The number of each row, giving the next free one to a row not seen before. */
    public int[] add(Page page) {
        DenseKeys array = page.rows() == 0 ? dense : makeRoom(page);
        if (array == null) {
            return lookUp(page, true);
        }
        int[] numbers = new int[page.rows()];
        for (int from = 0; from < numbers.length; from += BATCH) {
            array.add(
                    page.column(0).words(),
                    from,
                    Math.min(numbers.length, from + BATCH),
                    numbers,
                    keys.column(0));
        }
        keys.endRows(keys.column(0).size() - keys.rows());
        return numbers;
    }

    /** The number of each row, or -1 for a row never added. */
    public int[] find(Page page) {
        DenseKeys array = dense;
        if (array == null) {
            return lookUp(page, false);
        }
        int[] numbers = new int[page.rows()];
        for (int from = 0; from < numbers.length; from += BATCH) {
            array.find(page.column(0), from, Math.min(numbers.length, from + BATCH), numbers);
        }
        return numbers;
    }

    /** The array for the keys so far and those of a page, if they are dense enough for one. */
    private @Nullable DenseKeys makeRoom(Page page) {
        wordsOnly &= page.width() == 1 && page.isPlain();
        if (!wordsOnly) {
            dense = null;
            return null;
        }
        long[] bounds = Words.bounds(page.column(0).words(), page.rows());
        boolean falling = bounds[1] <= most;
        least = Math.min(least, bounds[0]);
        most = Math.max(most, bounds[1]);
        if (dense != null && dense.covers(least, most)) {
            return dense;
        }
        long span = most - least;
        double count = (double) size() + page.rows();
        double limit = Math.min(1 << 28, (dense == null ? BECOME_DENSE : STAY_DENSE) * count);
        dense = null;
        if (span >= 0 && (double) span < limit) {
            int room = (int) Math.min((double) span, LONGEST * count - (double) span);
            int below = falling ? room - room / 8 : room / 8;
            hashed = null;
            dense = new DenseKeys(keys.column(0), least - below, (int) span + 1 + room);
        }
        return dense;
    }

    private int[] lookUp(Page page, boolean adding) {
        if (hashed == null) {
            hashed = new HashedKeys(keys);
        }
        long[] hashes = HashedKeys.hashes(page);
        int[] numbers = new int[hashes.length];
        for (int from = 0; from < numbers.length; from += BATCH) {
            hashed.lookUp(
                    page, hashes, from, Math.min(numbers.length, from + BATCH), numbers, adding);
        }
        return numbers;
    }
}
