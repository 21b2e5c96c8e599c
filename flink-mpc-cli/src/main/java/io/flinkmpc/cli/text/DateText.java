package io.flinkmpc.cli.text;

import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.util.Locale;

/**
 * Parses the usual spellings of a date, a time or both, and holds the last one.
 *
 * <p>{@code DateTimeFormatter} would need a string and a try of each pattern for every field.
 */
final class DateText {
    private static final int LONGEST = 48;
    private static final int NONE = -1;

    /** Outside these years, only the ISO spelling is a date: 1234-5-6 is rather a part number. */
    private static final int FIRST_YEAR = 1700;

    private static final int LAST_YEAR = 2299;

    private final boolean dayFirst;
    private byte[] bytes = new byte[0];
    private int at;
    private int end;
    private int lastDigits;
    private boolean hasDate;
    private boolean hasTime;
    private boolean dependsOnOrder;
    private long epochDay;
    private long nanoOfDay;
    private int places;

    DateText(boolean dayFirst) {
        this.dayFirst = dayFirst;
    }

    boolean parse(byte[] text, int from, int to) {
        bytes = text;
        at = from;
        end = to;
        nanoOfDay = 0;
        places = 0;
        dependsOnOrder = false;
        hasTime = false;
        hasDate = to - from != "12:34:56".length() || text[from + 2] != ':';
        if (to - from > LONGEST || (hasDate && !parseDate())) {
            return false;
        }
        if (hasDate && at == end) {
            return true;
        }
        hasTime = true;
        return (!hasDate || take('T') || take(' ')) && parseTime() && at == end;
    }

    private boolean parseDate() {
        int start = at;
        int first = number();
        if (first == NONE) {
            int month = monthName();
            int day = take(' ') ? number() : NONE;
            take(',');
            return take(' ') && set(number(), month, day, false);
        }
        boolean yearFirst = lastDigits == 4;
        int mark = at < end ? bytes[at++] : NONE;
        if (mark != '-' && mark != '/' && mark != '.' && mark != ' ') {
            return false;
        }
        int second = number();
        boolean named = second == NONE;
        second = named ? monthName() : second;
        if (!take(mark) || (mark == ' ' && !named)) {
            return false;
        }
        int third = number();
        if (yearFirst) {
            return set(first, second, third, mark == '-' && at - start == "2024-01-31".length());
        }
        if (named || mark == '.') {
            return set(third, second, first, false);
        }
        dependsOnOrder = first != second;
        return dayFirst ? set(third, second, first, false) : set(third, first, second, false);
    }

    private boolean set(int year, int month, int day, boolean iso) {
        if (year < (iso ? 1 : FIRST_YEAR)
                || (!iso && year > LAST_YEAR)
                || month < 1
                || month > 12
                || day < 1
                || day > Month.of(month).length(Year.isLeap(year))) {
            return false;
        }
        epochDay = LocalDate.of(year, month, day).toEpochDay();
        return true;
    }

    private boolean parseTime() {
        int hour = number();
        int minute = take(':') ? sexagesimal() : NONE;
        int second = take(':') ? sexagesimal() : 0;
        long nanos = 0;
        if (take('.')) {
            nanos = number();
            places = lastDigits;
            for (int place = places; place < 9; place++) {
                nanos *= 10;
            }
        }
        if (take(' ')) {
            String half = word();
            if (hour < 1 || hour > 12 || !(half.equals("AM") || half.equals("PM"))) {
                return false;
            }
            hour = hour % 12 + (half.equals("PM") ? 12 : 0);
        }
        nanoOfDay = ((hour * 60L + minute) * 60 + second) * 1_000_000_000L + nanos;
        return hour >= 0 && hour < 24 && minute >= 0 && second >= 0 && nanos >= 0;
    }

    private int sexagesimal() {
        int value = number();
        return lastDigits == 2 && value < 60 ? value : NONE;
    }

    private int number() {
        int start = at;
        int value = 0;
        for (; at < end && at - start < 9 && bytes[at] >= '0' && bytes[at] <= '9'; at++) {
            value = value * 10 + bytes[at] - '0';
        }
        lastDigits = at - start;
        return lastDigits == 0 ? NONE : value;
    }

    private int monthName() {
        String word = word();
        for (Month month : Month.values()) {
            if (word.length() >= 3 && month.name().startsWith(word)) {
                return month.getValue();
            }
        }
        return NONE;
    }

    private String word() {
        int start = at;
        while (at < end && bytes[at] >= 'A') {
            at++;
        }
        return new String(bytes, start, at - start, StandardCharsets.ISO_8859_1)
                .toUpperCase(Locale.ROOT);
    }

    private boolean take(int letter) {
        boolean found = at < end && bytes[at] == letter;
        at += found ? 1 : 0;
        return found;
    }

    boolean hasDate() {
        return hasDate;
    }

    boolean hasTime() {
        return hasTime;
    }

    /** Whether the other order of day and month would give another result. */
    boolean dependsOnOrder() {
        return dependsOnOrder;
    }

    long epochDay() {
        return epochDay;
    }

    long nanoOfDay() {
        return nanoOfDay;
    }

    /** The digits after the point of the seconds. */
    int places() {
        return places;
    }
}
