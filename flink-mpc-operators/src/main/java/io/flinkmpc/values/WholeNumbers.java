package io.flinkmpc.values;

import java.math.BigInteger;
import org.apache.flink.annotation.Internal;

/**
 * The encoding of integers of any size: a word if they fit, else their two's complement bytes. It
 * serves the integer types, the unscaled values of fixed-scale decimals, and exact sums.
 */
@Internal
public final class WholeNumbers {
    private WholeNumbers() {}

    public static void write(BigInteger value, Cell cell) {
        if (value.bitLength() < Long.SIZE) {
            cell.setWord(value.longValue());
        } else {
            byte[] bytes = value.toByteArray();
            cell.setBytes(bytes, 0, bytes.length);
        }
    }

    public static BigInteger read(Cell cell) {
        return cell.isWord()
                ? BigInteger.valueOf(cell.word())
                : new BigInteger(cell.bytes(), 0, cell.length());
    }

    /** Whether {@code left + right} is a {@code long}. */
    public static boolean sumFits(long left, long right) {
        long sum = left + right;
        return ((left ^ sum) & (right ^ sum)) >= 0;
    }

    /** Whether {@code left * right} is a {@code long}. */
    public static boolean productFits(long left, long right) {
        return Math.multiplyHigh(left, right) == (left * right) >> (Long.SIZE - 1);
    }

    /** Adds {@code term} to {@code sum}, exactly. */
    public static void add(Cell sum, Cell term) {
        if (sum.isWord() && term.isWord() && sumFits(sum.word(), term.word())) {
            sum.setWord(sum.word() + term.word());
        } else {
            write(read(sum).add(read(term)), sum);
        }
    }

    /** Multiplies {@code product} by {@code factor}, exactly. */
    public static void multiply(Cell product, Cell factor) {
        if (product.isWord() && factor.isWord() && productFits(product.word(), factor.word())) {
            product.setWord(product.word() * factor.word());
        } else {
            write(read(product).multiply(read(factor)), product);
        }
    }

    static int compare(Cell left, Cell right) {
        return left.isWord() && right.isWord()
                ? Long.compare(left.word(), right.word())
                : read(left).compareTo(read(right));
    }
}
