package io.flinkmpc.local.hash;

import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;

/** The numbers of any keys, in a hash table with linear probing. */
final class HashedKeys {
    /** No exchange routes by this seed, so a worker's keys fill all of its table. */
    private static final long SEED = -1;

    private static final int FIRST_SLOTS = 16;
    private static final int CACHED_SLOTS = 1 << 15;

    private final Page keys;

    /** The high half of a key's hash, then its number plus 1; 0 where the slot is free. */
    private long[] slots;

    /** Only written, so that the compiler keeps the reads of {@link #fetchAhead}. */
    @SuppressWarnings("UnusedVariable")
    private long fetched;

    /** Holds the rows of {@code keys}, to which it appends new ones. */
    HashedKeys(Page keys) {
        this.keys = keys;
        this.slots = new long[Math.max(FIRST_SLOTS, 4 * Integer.highestOneBit(keys.rows()))];
        long[] hashes = hashes(keys);
        for (int number = 0; number < hashes.length; number++) {
            place(entry(hashes[number], number));
        }
    }

    static long[] hashes(Page page) {
        return Hashes.of(page, SEED);
    }

    long footprint() {
        return 8L * slots.length;
    }

    /** Gives some rows their numbers; an unknown row gets the next one if adding, else -1. */
    void lookUp(Page page, long[] hashes, int from, int to, int[] numbers, boolean adding) {
        while (adding && 2L * (keys.rows() + to - from) > slots.length) {
            grow();
        }
        if (slots.length > CACHED_SLOTS) {
            fetchAhead(hashes, from, to);
        }
        boolean oneWord = page.width() == 1 && page.isPlain() && keys.isPlain();
        for (int row = from; row < to; row++) {
            int slot = slotOf(page, row, hashes[row], oneWord);
            if (adding && slots[slot] == 0) {
                slots[slot] = entry(hashes[row], keys.rows());
                keys.addRow(page, row);
            }
            numbers[row] = (int) slots[slot] - 1;
        }
    }

    /** Touches the slots of the next rows in a loop without branches, so their misses overlap. */
    private void fetchAhead(long[] hashes, int from, int to) {
        long sum = 0;
        for (int row = from; row < to; row++) {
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

    private static long entry(long hash, int number) {
        return (hash & 0xFFFFFFFF00000000L) | (number + 1L);
    }

    private void grow() {
        long[] old = slots;
        slots = new long[2 * old.length];
        for (long entry : old) {
            if (entry != 0) {
                place(entry);
            }
        }
    }

    private void place(long entry) {
        int slot = Hashes.bucket(entry, slots.length);
        while (slots[slot] != 0) {
            slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
    }
}
