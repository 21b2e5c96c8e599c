package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A uniform sample of a stream of unknown length. Each tuple draws a number, and stays while that
 * is below a rate, which falls as the stream grows.
 */
final class Reservoir {
    private final SplittableRandom random;
    private final Size size;
    private final long mostBytes;

    /** The tuples, each followed by its number. */
    private Page kept;

    private long seen;
    private double rate = 1;

    /**
     * How much to draw.
     *
     * @param fraction of the stream
     * @param least tuples, if the stream has so many
     */
    record Size(double fraction, double least, double most) {
        double rate(long seen) {
            return Math.min(1, Math.max(least, Math.min(most, fraction * seen)) / seen);
        }
    }

    Reservoir(int width, SplittableRandom random, Size size, long mostBytes) {
        this.random = random;
        this.size = size;
        this.mostBytes = mostBytes;
        this.kept = new Page(width + 1);
    }

    void add(Page page) {
        if (page.rows() == 0) {
            return;
        }
        seen += page.rows();
        rate = Math.min(rate, size.rate(seen));
        int[] rows = new int[page.rows()];
        int count = 0;
        for (int row = 0; row < rows.length; row++) {
            double number = random.nextDouble();
            if (number < rate) {
                rows[count++] = row;
                kept.column(page.width()).addReal(number);
            }
        }
        for (int index = 0; index < page.width(); index++) {
            kept.column(index).addRows(page.column(index), rows, 0, count);
        }
        kept.endRows(count);
        if (kept.footprint() > mostBytes) {
            rate /= 2;
            kept = below(rate);
        } else if (kept.rows() > 2 * rate * seen + Page.ROWS) {
            kept = below(rate);
        }
    }

    /** The sample, or a part of it where a smaller size is asked for. */
    Sample sample(Size wanted) {
        double own = seen == 0 ? 1 : Math.min(rate, wanted.rate(seen));
        Page drawn = below(own);
        return new Sample(
                drawn.first(drawn.width() - 1),
                Column.repeat(Double.doubleToRawLongBits(1 / own), drawn.rows()),
                Column.repeat(0, drawn.rows()));
    }

    private Page below(double limit) {
        Column numbers = kept.column(kept.width() - 1);
        int[] rows =
                IntStream.range(0, kept.rows()).filter(row -> numbers.real(row) < limit).toArray();
        return kept.gather(rows, rows.length);
    }
}
