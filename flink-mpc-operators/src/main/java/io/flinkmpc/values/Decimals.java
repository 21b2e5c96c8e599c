package io.flinkmpc.values;

import static io.flinkmpc.spi.ColumnType.ANY;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.stream.LongStream;
import org.apache.flink.annotation.Internal;

/**
 * The encodings of DECIMAL.
 *
 * <p>With a fixed scale, a value is its unscaled {@linkplain WholeNumbers whole number}. Otherwise
 * it carries its scale: in a word, 56 bits of unscaled value above 8 bits of scale; in bytes, the
 * scale and then the unscaled value.
 *
 * <p>Each method takes the scale of the column's type, which may be {@code ColumnType.ANY}.
 */
@Internal
public final class Decimals {
    private static final long[] POWERS_OF_TEN =
            LongStream.iterate(1, power -> power * 10).limit(19).toArray();

    private Decimals() {}

    /** Encodes {@code unscaled / 10^scale}; false if the type cannot hold it exactly. */
    public static boolean write(long unscaled, int scale, int typeScale, Cell cell) {
        if (typeScale == ANY) {
            if (scale == (byte) scale && unscaled == (unscaled << Byte.SIZE) >> Byte.SIZE) {
                cell.setWord((unscaled << Byte.SIZE) | (scale & 0xFF));
                return true;
            }
        } else if (Math.abs((long) typeScale - scale) < POWERS_OF_TEN.length) {
            long power = POWERS_OF_TEN[Math.abs(typeScale - scale)];
            if (typeScale < scale) {
                cell.setWord(unscaled / power);
                return unscaled % power == 0;
            }
            if (WholeNumbers.productFits(unscaled, power)) {
                cell.setWord(unscaled * power);
                return true;
            }
        }
        return write(BigDecimal.valueOf(unscaled, scale), typeScale, cell);
    }

    /** Encodes a value; false if the type cannot hold it exactly. */
    public static boolean write(BigDecimal value, int typeScale, Cell cell) {
        if (typeScale != ANY) {
            if (value.scale() > typeScale && value.stripTrailingZeros().scale() > typeScale) {
                return false;
            }
            WholeNumbers.write(value.setScale(typeScale).unscaledValue(), cell);
            return true;
        }
        BigInteger unscaled = value.unscaledValue();
        int scale = value.scale();
        if (scale == (byte) scale && unscaled.bitLength() < Long.SIZE - Byte.SIZE) {
            return write(unscaled.longValue(), scale, ANY, cell);
        }
        writeWide(value, cell);
        return true;
    }

    /** Encodes a value that carries its scale as bytes, however small it is. */
    static void writeWide(BigDecimal value, Cell cell) {
        byte[] digits = value.unscaledValue().toByteArray();
        ByteBuffer.wrap(cell.resize(Integer.BYTES + digits.length))
                .putInt(value.scale())
                .put(digits);
    }

    public static BigDecimal read(Cell cell, int typeScale) {
        if (cell.isWord()) {
            return BigDecimal.valueOf(unscaled(cell, typeScale), scale(cell, typeScale));
        }
        if (typeScale != ANY) {
            return new BigDecimal(WholeNumbers.read(cell), typeScale);
        }
        return new BigDecimal(
                new BigInteger(cell.bytes(), Integer.BYTES, cell.length() - Integer.BYTES),
                ByteBuffer.wrap(cell.bytes()).getInt());
    }

    /**
     * Re-encodes a value for another type, so that equal numbers have equal encodings.
     *
     * @return false if no value of that type is equal to it
     */
    public static boolean writeKey(Cell source, int sourceScale, int typeScale, Cell key) {
        if (source.isWord() && scale(source, sourceScale) >= 0) {
            long unscaled = unscaled(source, sourceScale);
            int scale = scale(source, sourceScale);
            while (typeScale == ANY && scale > 0 && unscaled % 10 == 0) {
                unscaled /= 10;
                scale--;
            }
            return write(unscaled, scale, typeScale, key);
        }
        return writeKey(read(source, sourceScale), typeScale, key);
    }

    /** Encodes a number as a key: without zeros at the end of its fraction, if the type allows. */
    public static boolean writeKey(BigDecimal value, int typeScale, Cell key) {
        BigDecimal shortest = value.stripTrailingZeros();
        // 100 should not read 1E+2, but neither should 1E+1000000 be spelled out.
        boolean plain = shortest.scale() < 0 && shortest.scale() >= Byte.MIN_VALUE;
        return write(plain ? shortest.setScale(0) : shortest, typeScale, key);
    }

    /** Adds {@code term} to {@code sum}, exactly. Both carry their own scales. */
    public static void add(Cell sum, Cell term) {
        if (sum.isWord() && term.isWord()) {
            int gap = scale(sum, ANY) - scale(term, ANY);
            long coarse = unscaled(gap < 0 ? sum : term, ANY);
            long fine = unscaled(gap < 0 ? term : sum, ANY);
            if (Math.abs(gap) < POWERS_OF_TEN.length) {
                long power = POWERS_OF_TEN[Math.abs(gap)];
                if (WholeNumbers.productFits(coarse, power)
                        && WholeNumbers.sumFits(coarse * power, fine)) {
                    write(coarse * power + fine, scale(gap < 0 ? term : sum, ANY), ANY, sum);
                    return;
                }
            }
        }
        write(read(sum, ANY).add(read(term, ANY)), ANY, sum);
    }

    /** Multiplies {@code product} by {@code factor}, exactly. Both carry their own scales. */
    public static void multiply(Cell product, Cell factor) {
        if (product.isWord() && factor.isWord()) {
            long left = unscaled(product, ANY);
            long right = unscaled(factor, ANY);
            if (WholeNumbers.productFits(left, right)) {
                write(left * right, scale(product, ANY) + scale(factor, ANY), ANY, product);
                return;
            }
        }
        write(read(product, ANY).multiply(read(factor, ANY)), ANY, product);
    }

    static double toDouble(Cell cell, int typeScale) {
        if (cell.isWord()) {
            int scale = scale(cell, typeScale);
            if (scale >= 0 && scale < POWERS_OF_TEN.length) {
                return (double) unscaled(cell, typeScale) / (double) POWERS_OF_TEN[scale];
            }
        }
        return read(cell, typeScale).doubleValue();
    }

    /** Orders values that carry their own scales; of equal numbers, the shorter is first. */
    static int compare(Cell left, Cell right) {
        if (left.isWord() && right.isWord() && scale(left, ANY) == scale(right, ANY)) {
            return Long.compare(left.word(), right.word());
        }
        BigDecimal first = read(left, ANY);
        BigDecimal second = read(right, ANY);
        int order = first.compareTo(second);
        return order != 0 ? order : Integer.compare(first.scale(), second.scale());
    }

    private static long unscaled(Cell word, int typeScale) {
        return typeScale == ANY ? word.word() >> Byte.SIZE : word.word();
    }

    private static int scale(Cell word, int typeScale) {
        return typeScale == ANY ? (byte) word.word() : typeScale;
    }
}
