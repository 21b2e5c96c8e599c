package io.flinkmpc.pages;

import java.util.Arrays;
import org.apache.flink.annotation.Internal;

/**
 * Rows that have not been written out, as the last step of a join has them. Within a run, some
 * columns keep one value and the others go through a range of theirs.
 *
 * @param varies for each column, whether it goes through the range
 * @param count the number of runs
 * @param rows the sum of their lengths
 * @param fixedAt for each run, where the values are that it keeps
 * @param starts for each run, where its range starts
 */
@Internal
public record Runs(
        Column[] columns,
        boolean[] varies,
        int count,
        int rows,
        int[] fixedAt,
        int[] starts,
        int[] lengths) {
    /** The rows of a page, as one run. */
    public static Runs of(Page page) {
        Column[] columns = new Column[page.width()];
        Arrays.setAll(columns, page::column);
        boolean[] varies = new boolean[columns.length];
        Arrays.fill(varies, true);
        return new Runs(
                columns, varies, 1, page.rows(), new int[1], new int[1], new int[] {page.rows()});
    }

    /** Some of the columns. */
    public Runs select(int[] indexes) {
        Column[] selected = new Column[indexes.length];
        boolean[] varying = new boolean[indexes.length];
        for (int index = 0; index < indexes.length; index++) {
            selected[index] = columns[indexes[index]];
            varying[index] = varies[indexes[index]];
        }
        return new Runs(selected, varying, count, rows, fixedAt, starts, lengths);
    }
}
