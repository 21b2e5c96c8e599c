package io.flinkmpc.benchmarks.report;

import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Maps the values from {@code low} to {@code high} onto pixels, on a logarithmic scale. */
record LogAxis(double low, double high, double firstPixel, double lastPixel) {

    /** An axis that holds all the values, with a factor of room on each side. */
    static LogAxis around(DoubleStream values, double room, double firstPixel, double lastPixel) {
        DoubleSummaryStatistics range = values.summaryStatistics();
        return range.getCount() == 0
                ? new LogAxis(1, 100, firstPixel, lastPixel)
                : new LogAxis(range.getMin() / room, range.getMax() * room, firstPixel, lastPixel);
    }

    /** Where a value lies; one outside the axis is put at its end. */
    double pixel(double value) {
        double share = Math.log(value / low) / Math.log(high / low);
        return firstPixel + Math.max(0, Math.min(1, share)) * (lastPixel - firstPixel);
    }

    /** The powers of ten on the axis. */
    List<Double> ticks() {
        return IntStream.rangeClosed((int) Math.ceil(Math.log10(low)), (int) Math.log10(high))
                .mapToObj(power -> Math.pow(10, power))
                .toList();
    }

    static String text(double tick) {
        return tick >= 1
                ? Figures.count(Math.round(tick))
                : BigDecimal.valueOf(tick).stripTrailingZeros().toPlainString();
    }
}
