package io.flinkmpc;

import java.util.Locale;
import org.apache.flink.annotation.Internal;

/** Amounts as reports write them for people. */
@Internal
public final class Units {
    private Units() {}

    /** A whole number with its thousands apart; very large ones in scientific notation. */
    public static String number(double value) {
        return String.format(Locale.ROOT, value < 1e15 ? "%,.0f" : "%.2e", value);
    }

    /** Such as {@code 12,000} or {@code 2.5 billion}. */
    static String roughly(long value) {
        if (value < 1e6) {
            return number((double) value);
        }
        return value < 1e9
                ? decimal((double) value / 1e6) + " million"
                : decimal((double) value / 1e9) + " billion";
    }

    public static String bytes(long bytes) {
        if (bytes < 1e6) {
            return bytes < 1e3 ? bytes + " B" : decimal((double) bytes / 1e3) + " kB";
        }
        return bytes < 1e9
                ? decimal((double) bytes / 1e6) + " MB"
                : decimal((double) bytes / 1e9) + " GB";
    }

    public static String time(long millis) {
        if (millis < 600_000) {
            return millis < 1000 ? millis + " ms" : decimal((double) millis / 1e3) + " s";
        }
        return millis < 7_200_000
                ? number((double) millis / 60e3) + " min"
                : decimal((double) millis / 3600e3) + " h";
    }

    public static String percent(double fraction) {
        return (fraction < 0.1 ? decimal(100 * fraction) : number(100 * fraction)) + "%";
    }

    /** With one digit after the point. */
    public static String decimal(double value) {
        return String.format(Locale.ROOT, "%,.1f", value);
    }
}
