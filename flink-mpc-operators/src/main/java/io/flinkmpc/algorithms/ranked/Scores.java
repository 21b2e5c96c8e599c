package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Column;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import javax.annotation.Nullable;

/**
 * The scores of partial results: byte strings whose unsigned order is the ranking's.
 *
 * <p>A score has a part for each key. That of a sum is the place of its {@link Magnitude} and a
 * {@code long}. That of a column is a tag and the value in groups of eight bytes, each followed by
 * how many are used; until its relation is joined, it is only the tag {@link #ABSENT}.
 *
 * <p>As a semiring, scores have the minimum for a sum, and the score of a join for a product.
 */
final class Scores implements Annotation {
    static final byte ABSENT = 0;

    private static final long serialVersionUID = 1L;
    private static final byte NULL_FIRST = 1;
    private static final byte VALUE = 2;
    private static final byte NULL_LAST = 3;
    private static final int GROUP = 8;
    private static final int MORE = GROUP + 1;
    private static final int SUM_LENGTH = 1 + Long.BYTES;
    private static final VarHandle LONGS =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private final boolean[] isSum;

    /** How a score stands to another, which k results have or beat. */
    enum Standing {
        /** Its results may come before some of those. */
        CONTENDS,
        TIES,
        LOSES
    }

    Scores(List<SortKey> keys) {
        isSum = new boolean[keys.size()];
        for (int key = 0; key < isSum.length; key++) {
            isSum[key] = !(keys.get(key).criterion() instanceof SortKey.Plain);
        }
    }

    static byte[] read(Column scores, int row) {
        int from = scores.offset(row);
        return Arrays.copyOfRange(scores.heap(), from, from + scores.length(row));
    }

    private static int compare(Column left, int leftRow, Column right, int rightRow) {
        int from = left.offset(leftRow);
        int other = right.offset(rightRow);
        return Arrays.compareUnsigned(
                left.heap(),
                from,
                from + left.length(leftRow),
                right.heap(),
                other,
                other + right.length(rightRow));
    }

    static IntBinaryOperator orderOf(Column scores) {
        return (left, right) -> compare(scores, left, scores, right);
    }

    static byte[] ofSum(byte place, long sum) {
        byte[] part = new byte[SUM_LENGTH];
        part[0] = place;
        setSum(part, 0, sum);
        return part;
    }

    static byte[] ofColumn(SortKey key, Column column, int row) {
        if (column.isNull(row)) {
            return new byte[] {key.nullsFirst() ? NULL_FIRST : NULL_LAST};
        }
        byte[] value = ((SortKey.Plain) key.criterion()).collation().spell(column, row);
        int groups = Math.max(1, (value.length + GROUP - 1) / GROUP);
        byte[] part = new byte[1 + groups * MORE];
        for (int group = 0; group < groups; group++) {
            int used = Math.min(GROUP, value.length - group * GROUP);
            System.arraycopy(value, group * GROUP, part, 1 + group * MORE, used);
            part[(group + 1) * MORE] = (byte) (group + 1 < groups ? MORE : used);
        }
        for (int at = 1; key.descending() && at < part.length; at++) {
            part[at] = (byte) ~part[at];
        }
        part[0] = VALUE;
        return part;
    }

    @Override
    public void plus(Column into, int row, Column from, int fromRow) {
        if (compare(from, fromRow, into, row) < 0) {
            into.set(row, from, fromRow);
        }
    }

    @Override
    public void times(Column into, int row, Column from, int fromRow) {
        byte[] score = join(into, row, null, from, fromRow);
        into.setBytes(row, score, 0, score.length);
    }

    /**
     * The score of a partial result that is joined with another.
     *
     * @param assumed holds, in the same row, a score that the left one includes and the right one
     *     takes the place of; null if there is none
     */
    byte[] join(Column left, int row, @Nullable Column assumed, Column right, int rightRow) {
        byte[] joined = new byte[left.length(row) + right.length(rightRow)];
        int size = 0;
        int leftAt = left.offset(row);
        int rightAt = right.offset(rightRow);
        int assumedAt = assumed == null ? 0 : assumed.offset(row);
        for (int key = 0; key < isSum.length; key++) {
            int leftLength = length(key, left.heap(), leftAt);
            int rightLength = length(key, right.heap(), rightAt);
            if (isSum[key]) {
                long replaced = assumed == null ? 0 : sum(assumed.heap(), assumedAt);
                joined[size] = left.heap()[leftAt];
                setSum(
                        joined,
                        size,
                        sum(left.heap(), leftAt) - replaced + sum(right.heap(), rightAt));
                size += SUM_LENGTH;
            } else if (right.heap()[rightAt] == ABSENT) {
                System.arraycopy(left.heap(), leftAt, joined, size, leftLength);
                size += leftLength;
            } else {
                System.arraycopy(right.heap(), rightAt, joined, size, rightLength);
                size += rightLength;
            }
            leftAt += leftLength;
            rightAt += rightLength;
            assumedAt += assumed == null ? 0 : length(key, assumed.heap(), assumedAt);
        }
        return Arrays.copyOf(joined, size);
    }

    /** Compares as far as the first finite sum that has slack: what follows it cannot be known. */
    Standing standing(byte[] score, byte[] threshold, long[] slack) {
        int at = 0;
        for (int key = 0; key < isSum.length; key++) {
            if (slack[key] > 0
                    && score[at] == Magnitude.FINITE_PLACE
                    && threshold[at] == Magnitude.FINITE_PLACE) {
                boolean near = sum(score, at) - sum(threshold, at) <= slack[key];
                return near ? Standing.CONTENDS : Standing.LOSES;
            }
            int end = at + length(key, score, at);
            int order =
                    Arrays.compareUnsigned(
                            score, at, end, threshold, at, at + length(key, threshold, at));
            if (order != 0) {
                return order < 0 ? Standing.CONTENDS : Standing.LOSES;
            }
            at = end;
        }
        return Standing.TIES;
    }

    private int length(int key, byte[] score, int at) {
        if (isSum[key]) {
            return SUM_LENGTH;
        }
        if (score[at] != VALUE) {
            return 1;
        }
        int length = MORE;
        while (score[at + length] == MORE || score[at + length] == ~MORE) {
            length += MORE;
        }
        return length + 1;
    }

    private static long sum(byte[] score, int at) {
        return (long) LONGS.get(score, at + 1) ^ Long.MIN_VALUE;
    }

    private static void setSum(byte[] score, int at, long sum) {
        LONGS.set(score, at + 1, sum ^ Long.MIN_VALUE);
    }
}
