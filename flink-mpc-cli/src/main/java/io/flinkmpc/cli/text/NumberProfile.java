package io.flinkmpc.cli.text;

import io.flinkmpc.cli.input.DeclaredTypes;
import io.flinkmpc.spi.ColumnType;
import java.util.Arrays;

/** What a column's values have in common when read as numbers with one of the decimal marks. */
final class NumberProfile {
    /** A double keeps every integer of 15 digits, and is itself written with at most 17. */
    private static final int DOUBLE_INTEGER_DIGITS = 15;

    private static final int DOUBLE_DIGITS = 17;
    private static final int DOUBLE_RANGE = 300;

    /** Values with more digits after the point are not told apart by how they are written. */
    private static final int MOST_PLACES = 20;

    private final NumberText number;
    private final boolean acceptsCodes;
    private boolean possible;
    private boolean fitsLong = true;
    private boolean fitsDouble = true;
    private boolean grouped;
    private boolean marked;
    private boolean finiteSeen;
    private boolean infiniteSeen;
    private int wholeDigits;
    private int mostPlaces;
    private int fewestPlaces = Integer.MAX_VALUE;

    /**
     * By the places that a value needs, a bit for each number of places that one is written with.
     */
    private final long[] writtenPlaces = new long[MOST_PLACES + 1];

    NumberProfile(boolean decimalComma, boolean possible, boolean acceptsCodes) {
        this.number = new NumberText(decimalComma);
        this.possible = possible;
        this.acceptsCodes = acceptsCodes;
    }

    /** Takes note of plain integers of up to so many digits. */
    void addIntegers(int digits) {
        finiteSeen = true;
        wholeDigits = Math.max(wholeDigits, digits);
        fewestPlaces = 0;
        writtenPlaces[0] |= 1;
        fitsDouble &= digits <= DOUBLE_INTEGER_DIGITS;
    }

    void add(byte[] bytes, int from, int to) {
        possible = possible && number.parse(bytes, from, to);
        possible = possible && (acceptsCodes || !number.isCodeLike());
        if (!possible) {
            return;
        }
        if (!number.isFinite()) {
            infiniteSeen = true;
            return;
        }
        int digits = number.significantDigits();
        int whole = digits - number.scale();
        finiteSeen = true;
        grouped |= number.isGrouped();
        marked |= number.hasDecimalMark();
        wholeDigits = Math.max(wholeDigits, whole);
        mostPlaces = Math.max(mostPlaces, number.scale());
        fewestPlaces = Math.min(fewestPlaces, Math.max(0, number.scale()));
        int places = Math.max(0, number.scale());
        if (places <= MOST_PLACES) {
            writtenPlaces[places - number.trailingZeros()] |= 1L << places;
        }
        fitsLong =
                fitsLong
                        && number.scale() <= 0
                        && (number.isCompact()
                                || number.decimal().toBigInteger().bitLength() < Long.SIZE);
        fitsDouble &=
                digits <= (number.hasDecimalMark() ? DOUBLE_DIGITS : DOUBLE_INTEGER_DIGITS)
                        && (Math.abs(whole) < DOUBLE_RANGE || isWithinDoubles());
    }

    private boolean isWithinDoubles() {
        double value = number.nearestDouble();
        return Double.isFinite(value) && value != 0;
    }

    void merge(NumberProfile other) {
        possible &= other.possible;
        fitsLong &= other.fitsLong;
        fitsDouble &= other.fitsDouble;
        grouped |= other.grouped;
        marked |= other.marked;
        finiteSeen |= other.finiteSeen;
        infiniteSeen |= other.infiniteSeen;
        wholeDigits = Math.max(wholeDigits, other.wholeDigits);
        mostPlaces = Math.max(mostPlaces, other.mostPlaces);
        fewestPlaces = Math.min(fewestPlaces, other.fewestPlaces);
        Arrays.setAll(writtenPlaces, at -> writtenPlaces[at] | other.writtenPlaces[at]);
    }

    boolean isPossible() {
        return possible;
    }

    /** Whether some value has marks between its thousands. */
    boolean isGrouped() {
        return grouped;
    }

    boolean hasDecimalMark() {
        return marked;
    }

    /**
     * Whether values that need the same places are written with different ones, as 1.9 and 1.10.
     */
    boolean isPaddedUnevenly() {
        return Arrays.stream(writtenPlaces).anyMatch(bits -> Long.bitCount(bits) > 1);
    }

    int fewestPlaces() {
        return Math.min(fewestPlaces, mostPlaces);
    }

    boolean fits(ColumnType type) {
        return possible
                && (type.isFloating()
                        || (!infiniteSeen && type.isInteger() && fitsLong)
                        || (!infiniteSeen
                                && type.hasFixedScale()
                                && mostPlaces <= type.scale()
                                && wholeDigits <= type.precision() - type.scale()));
    }

    /** The narrowest type that changes no value. */
    ColumnType type() {
        int precision = Math.max(1, wholeDigits + mostPlaces);
        if (infiniteSeen || precision > DeclaredTypes.MAX_PRECISION) {
            return fitsDouble && finiteSeen ? ColumnType.DOUBLE : ColumnType.STRING;
        }
        return fitsLong ? ColumnType.BIGINT : ColumnType.decimal(precision, mostPlaces);
    }
}
