package io.flinkmpc.cli.text;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Parses numbers with a decimal point or a decimal comma, and holds the last one. */
final class NumberText {
    /** What {@link #plainInteger} returns for anything else. */
    static final long NOT_PLAIN = Long.MIN_VALUE;

    private static final int LONG_DIGITS = 18;
    private static final int MAX_LENGTH = 400;
    private static final byte[] MINUS_SIGN = "\u2212".getBytes(StandardCharsets.UTF_8);
    private static final byte[] NO_BREAK_SPACE = "\u00A0".getBytes(StandardCharsets.UTF_8);
    private static final byte[] NARROW_SPACE = "\u202F".getBytes(StandardCharsets.UTF_8);

    private final byte decimalMark;
    private final byte groupMark;
    private final char[] digits = new char[MAX_LENGTH];
    private byte[] bytes = new byte[0];
    private int at;
    private int end;
    private int digitCount;
    private int significant;
    private long magnitude;
    private int scale;
    private boolean negative;
    private boolean grouped;
    private boolean marked;
    private boolean codeLike;
    private double special;

    NumberText(boolean decimalComma) {
        decimalMark = (byte) (decimalComma ? ',' : '.');
        groupMark = (byte) (decimalComma ? '.' : ',');
    }

    /** The value of up to 18 digits with no leading zero and perhaps a minus: the common case. */
    static long plainInteger(byte[] bytes, int from, int to) {
        int start = bytes[from] == '-' ? from + 1 : from;
        if (start == to || to - start > LONG_DIGITS || (bytes[start] == '0' && to - from > 1)) {
            return NOT_PLAIN;
        }
        long value = 0;
        for (int index = start; index < to; index++) {
            int digit = bytes[index] - '0';
            if (digit < 0 || digit > 9) {
                return NOT_PLAIN;
            }
            value = value * 10 + digit;
        }
        return start == from ? value : -value;
    }

    /** Whether the text, which is not empty, is a number. */
    boolean parse(byte[] text, int from, int to) {
        bytes = text;
        at = from;
        end = to;
        digitCount = 0;
        significant = 0;
        magnitude = 0;
        scale = 0;
        special = 0;
        grouped = false;
        marked = false;
        negative = take('-') || take(MINUS_SIGN);
        codeLike = !negative && take('+');
        if (to - from > MAX_LENGTH || at == end) {
            return false;
        }
        if (bytes[at] > '9') {
            return parseSpecial();
        }
        if (!parseWholePart()) {
            return false;
        }
        marked = take(decimalMark);
        scale = marked ? takeDigits() : 0;
        return digitCount > 0 && (!marked || scale > 0) && (at == end || parseExponent());
    }

    private boolean parseWholePart() {
        int leading = takeDigits();
        codeLike |= leading > 1 && digits[0] == '0';
        while (take(groupMark) || take(NO_BREAK_SPACE) || take(NARROW_SPACE)) {
            grouped = true;
            if (leading == 0 || leading > 3 || digits[0] == '0' || takeDigits() != 3) {
                return false;
            }
        }
        return true;
    }

    private boolean parseExponent() {
        if (!take('e') && !take('E')) {
            return false;
        }
        boolean down = take('-');
        boolean signed = down || take('+');
        codeLike |= !signed && !marked;
        if (at == end || end - at > 3) {
            return false;
        }
        int exponent = 0;
        for (; at < end && isDigit(bytes[at]); at++) {
            exponent = exponent * 10 + bytes[at] - '0';
        }
        scale += down ? exponent : -exponent;
        return at == end;
    }

    private boolean parseSpecial() {
        String word = new String(bytes, at, end - at, StandardCharsets.ISO_8859_1);
        if (word.equals("NaN") || word.equals("nan")) {
            special = Double.NaN;
        } else if (word.equals("inf") || word.toLowerCase(Locale.ROOT).equals("infinity")) {
            special = negative ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        return !isFinite();
    }

    private int takeDigits() {
        int start = at;
        for (; at < end && isDigit(bytes[at]); at++) {
            digits[digitCount++] = (char) bytes[at];
            magnitude = magnitude * 10 + bytes[at] - '0';
            significant += significant > 0 || bytes[at] != '0' ? 1 : 0;
        }
        return at - start;
    }

    private static boolean isDigit(byte letter) {
        return letter >= '0' && letter <= '9';
    }

    private boolean take(int letter) {
        boolean found = at < end && bytes[at] == letter;
        at += found ? 1 : 0;
        return found;
    }

    private boolean take(byte[] letter) {
        for (int index = 0; index < letter.length; index++) {
            if (at + index >= end || bytes[at + index] != letter[index]) {
                return false;
            }
        }
        at += letter.length;
        return true;
    }

    /** Whether it may be a code whose spelling matters: {@code 007}, {@code +49}, {@code 2E5}. */
    boolean isCodeLike() {
        return codeLike;
    }

    boolean isGrouped() {
        return grouped;
    }

    boolean hasDecimalMark() {
        return marked;
    }

    boolean isFinite() {
        return Double.isFinite(special);
    }

    int significantDigits() {
        return significant;
    }

    /** Whether {@link #unscaled} holds the value. */
    boolean isCompact() {
        return significant <= LONG_DIGITS && scale >= 0;
    }

    long unscaled() {
        return negative ? -magnitude : magnitude;
    }

    /** The digits after the point; negative if an exponent adds zeros before it. */
    int scale() {
        return scale;
    }

    /** How many of the digits after the point could be left out. */
    int trailingZeros() {
        int zeros = 0;
        while (zeros < scale && (zeros >= digitCount || digits[digitCount - 1 - zeros] == '0')) {
            zeros++;
        }
        return zeros;
    }

    BigDecimal decimal() {
        if (isCompact()) {
            return BigDecimal.valueOf(unscaled(), scale);
        }
        BigDecimal value = new BigDecimal(digits, 0, digitCount).scaleByPowerOfTen(-scale);
        return negative ? value.negate() : value;
    }

    double nearestDouble() {
        if (!isFinite()) {
            return special;
        }
        return Math.copySign(decimal().doubleValue(), negative ? -1.0 : 1.0);
    }
}
