package io.flinkmpc.pages;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/** Hashes of rows. They route tuples and find slots, and never decide equality. */
@Internal
public final class Hashes {
    private static final VarHandle LONGS =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long ODD = 0x9E3779B97F4A7C15L;

    private Hashes() {}

    /** A hash of each row over all columns. Different seeds give independent hashes. */
    public static long[] of(Page keys, long seed) {
        long[] hashes = new long[keys.rows()];
        Arrays.fill(hashes, mix(seed + ODD));
        for (int index = 0; index < keys.width(); index++) {
            Column column = keys.column(index);
            long[] words = column.words;
            if (column.isPlain()) {
                for (int row = 0; row < hashes.length; row++) {
                    hashes[row] = mix(hashes[row] + words[row]);
                }
            } else {
                for (int row = 0; row < hashes.length; row++) {
                    hashes[row] = mix(hashes[row] + digest(column, row));
                }
            }
        }
        return hashes;
    }

    /** For each row, a number in {@code [0, count)} that depends on its values and the seed. */
    public static int[] buckets(Page keys, long seed, int count) {
        long[] hashes = of(keys, seed);
        int[] buckets = new int[hashes.length];
        for (int row = 0; row < buckets.length; row++) {
            buckets[row] = bucket(hashes[row], count);
        }
        return buckets;
    }

    /** Maps a hash to {@code [0, count)}. Bucket b of k·n lies inside bucket b / k of n. */
    public static int bucket(long hash, int count) {
        return (int) (((hash >>> 32) * count) >>> 32);
    }

    /** Scrambles a word, one to one. */
    public static long mix(long word) {
        long mixed = (word ^ (word >>> 32)) * 0xD6E8FEB86659FD93L;
        mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
        return mixed ^ (mixed >>> 32);
    }

    private static long digest(Column column, int row) {
        if (!column.isBytes(row)) {
            return column.isNull(row) ? ODD : column.words[row];
        }
        return ofBytes(column.heap, column.offset(row), column.length(row));
    }

    /** A word that is equal for equal byte strings. */
    public static long ofBytes(byte[] heap, int from, int length) {
        int at = from;
        int end = from + length;
        long hash = length;
        for (; at + 8 <= end; at += 8) {
            hash = mix(hash * ODD + (long) LONGS.get(heap, at));
        }
        long tail = 0;
        for (; at < end; at++) {
            tail = tail << 8 | (heap[at] & 0xFF);
        }
        return hash * ODD + tail;
    }
}
