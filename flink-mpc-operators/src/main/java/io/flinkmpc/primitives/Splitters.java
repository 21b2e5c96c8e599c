package io.flinkmpc.primitives;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/** The borders of ranges of about equal size, from weighted samples. */
@Internal
public final class Splitters {
    private final RowOrder order;

    /** The last sample of each range but the last. */
    private final Page lasts;

    /**
     * Divides samples into so many ranges.
     *
     * @param sorted in order, each with its weight in the last column
     */
    public Splitters(Page sorted, RowOrder order, int ranges) {
        this.order = order;
        this.lasts = new Page(sorted.width());
        Column weights = sorted.column(sorted.width() - 1);
        long total = Arrays.stream(weights.words(), 0, sorted.rows()).sum();
        long passed = 0;
        for (int row = 0; row < sorted.rows(); row++) {
            passed += weights.word(row);
            while (lasts.rows() < ranges - 1 && passed * ranges >= total * (lasts.rows() + 1)) {
                lasts.addRow(sorted, row);
            }
        }
    }

    /** A page's rows in order. */
    public static Page sort(Page samples, RowOrder order) {
        return samples.gather(new MergeSort(order).sortedRows(samples), samples.rows());
    }

    /** The last sample of each range but the last. */
    public Page borders() {
        return lasts;
    }

    /** The range of each row of a page. */
    public int[] rangesOf(Page page) {
        int[] ranges = new int[page.rows()];
        Arrays.setAll(ranges, row -> rangeOf(page, row));
        return ranges;
    }

    private int rangeOf(Page page, int row) {
        int low = 0;
        int high = lasts.rows();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (order.compare(lasts, middle, page, row) < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
