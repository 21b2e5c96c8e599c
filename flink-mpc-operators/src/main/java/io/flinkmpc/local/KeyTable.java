package io.flinkmpc.local;

import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import org.apache.flink.annotation.Internal;

/** Numbers the distinct rows of pages from 0, in the order that they are first added. */
@Internal
public final class KeyTable {
    /**
     * The bytes that a key takes beside its values: its slots, and a number or two of the caller.
     */
    public static final int OVERHEAD = 32;

    /** No exchange routes by this seed, so a worker's keys fill all of its table. */
    private static final long SEED = -1;

    private static final int FIRST_SLOTS = 16;
    private static final int CACHED_SLOTS = 1 << 15;
    private static final int BATCH = 128;

    private final Page keys;

    /** The high half of a key's hash, then its number plus 1; 0 where the slot is free. */
    private long[] slots = new long[FIRST_SLOTS];

    /** Only written, so that the compiler keeps the reads of {@link #fetchAhead}. */
    @SuppressWarnings("UnusedVariable")
    private long fetched;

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
        return keys.footprint() + 8L * slots.length;
    }

    public void clear() {
        keys.clear();
        slots = new long[FIRST_SLOTS];
    }

    /** The number of each row, giving the next free one to a row not seen before. */
    public int[] add(Page page) {
        return lookUp(page, true);
    }

    /** The number of each row, or -1 for a row never added. */
    public int[] find(Page page) {
        return lookUp(page, false);
    }

    private int[] lookUp(Page page, boolean adding) {
        long[] hashes = Hashes.of(page, SEED);
        int[] numbers = new int[hashes.length];
        boolean oneWord = page.width() == 1 && page.isPlain() && keys.isPlain();
        for (int row = 0; row < numbers.length; row++) {
            if (row % BATCH == 0 && slots.length > CACHED_SLOTS) {
                fetchAhead(hashes, row);
            }
            int slot = slotOf(page, row, hashes[row], oneWord);
            int number = (int) slots[slot] - 1;
            if (number < 0 && adding) {
                number = keys.rows();
                keys.addRow(page, row);
                slots[slot] = (hashes[row] & 0xFFFFFFFF00000000L) | (number + 1L);
                if (2 * keys.rows() > slots.length) {
                    grow();
                }
            }
            numbers[row] = number;
        }
        return numbers;
    }

    /** Touches the slots of the next rows in a loop without branches, so their misses overlap. */
    private void fetchAhead(long[] hashes, int from) {
        long sum = 0;
        for (int row = from; row < Math.min(hashes.length, from + BATCH); row++) {
            sum += slots[Hashes.bucket(hashes[row], slots.length)];
        }
        fetched = sum;
    }

    /** The slot that holds a row, or the free one where it belongs. */
    private int slotOf(Page page, int row, long hash, boolean oneWord) {
        int mask = slots.length - 1;
        int slot = Hashes.bucket(hash, slots.length);
        for (long entry = slots[slot]; entry != 0; entry = slots[slot]) {
            if ((entry ^ hash) >>> 32 == 0) {
                int number = (int) entry - 1;
                if (oneWord
                        ? keys.column(0).word(number) == page.column(0).word(row)
                        : keys.sameRow(number, page, row)) {
                    break;
                }
            }
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private void grow() {
        long[] grown = new long[2 * slots.length];
        for (long entry : slots) {
            if (entry != 0) {
                int slot = Hashes.bucket(entry, grown.length);
                while (grown[slot] != 0) {
                    slot = (slot + 1) & (grown.length - 1);
                }
                grown[slot] = entry;
            }
        }
        slots = grown;
    }
}
