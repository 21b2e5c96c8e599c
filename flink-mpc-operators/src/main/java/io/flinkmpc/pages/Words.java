package io.flinkmpc.pages;

import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/**
 * Loops over arrays of words. Each is a small method that is called for a short stretch at a time:
 * most jobs end within seconds, and the JIT compiler has such a method ready far sooner than a long
 * loop in a large one.
 */
@Internal
public final class Words {
    private static final int STRETCH = 256;

    private Words() {}

    /** The least and the greatest of the first words. */
    public static long[] bounds(long[] words, int count) {
        long[] bounds = {Long.MAX_VALUE, Long.MIN_VALUE};
        for (int from = 0; from < count; from += STRETCH) {
            widen(bounds, words, from, Math.min(count, from + STRETCH));
        }
        return bounds;
    }

    private static void widen(long[] bounds, long[] words, int from, int to) {
        long least = bounds[0];
        long most = bounds[1];
        for (int row = from; row < to; row++) {
            least = Math.min(least, words[row]);
            most = Math.max(most, words[row]);
        }
        bounds[0] = least;
        bounds[1] = most;
    }

    /** Copies the words at {@code rows[from..to)} to {@code into}, starting at {@code at}. */
    static void gather(long[] words, int[] rows, int from, int to, long[] into, int at) {
        for (int start = from; start < to; start += STRETCH) {
            gatherStretch(words, rows, start, Math.min(to, start + STRETCH), into, at - from);
        }
    }

    private static void gatherStretch(
            long[] words, int[] rows, int from, int to, long[] into, int shift) {
        for (int index = from; index < to; index++) {
            into[index + shift] = words[rows[index]];
        }
    }

    /**
     * Writes each word's distance from {@code base} as planes of bytes: all the lowest bytes, then
     * all the next, up to {@code width}.
     */
    static void pack(long[] words, int count, long base, int width, byte[] bytes, int at) {
        for (int from = 0; from < count; from += STRETCH) {
            int to = Math.min(count, from + STRETCH);
            for (int plane = 0; plane < width; plane++) {
                packPlane(words, from, to, base, Byte.SIZE * plane, bytes, at + plane * count);
            }
        }
    }

    private static void packPlane(
            long[] words, int from, int to, long base, int shift, byte[] bytes, int at) {
        for (int row = from; row < to; row++) {
            bytes[at + row] = (byte) ((words[row] - base) >>> shift);
        }
    }

    /** Reads what {@link #pack} wrote into {@code words}, starting at {@code first}. */
    static void unpack(
            byte[] bytes, int at, int count, long base, int width, long[] words, int first) {
        for (int from = first; from < first + count; from += STRETCH) {
            int to = Math.min(first + count, from + STRETCH);
            Arrays.fill(words, from, to, base);
            for (int plane = 0; plane < width; plane++) {
                unpackPlane(bytes, at + plane * count - first, Byte.SIZE * plane, words, from, to);
            }
        }
    }

    private static void unpackPlane(
            byte[] bytes, int at, int shift, long[] words, int from, int to) {
        for (int row = from; row < to; row++) {
            words[row] += (bytes[at + row] & 0xFFL) << shift;
        }
    }
}
