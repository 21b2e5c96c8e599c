package io.flinkmpc.algorithms.placement;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * Sends the rows of a page to cells, any number for each row. A cell is the share of one server in
 * the paper. Several may be folded on one worker; each tuple then carries its cell as one more join
 * attribute, so that tuples of different cells never meet.
 */
@Internal
public final class Dispatch {
    /** The attribute that holds the cell. */
    public static final Label CELL = Label.attribute("$cell");

    private static final int BATCH = 2 * Page.ROWS;

    private final Fanout workers;
    private final @Nullable int[] workerOfCell;
    private final int[] rows = new int[BATCH];
    private final int[] cells = new int[BATCH];
    private Page page = new Page(0);
    private int count;

    /** Without {@code workerOfCell}, cell i is worker i and tuples carry no cell. */
    public Dispatch(Fanout workers, @Nullable int[] workerOfCell) {
        this.workers = workers;
        this.workerOfCell = workerOfCell;
    }

    /** Sends the rows of a page that the action names by calls of {@link #add}. */
    public void send(Page tuples, Runnable action) {
        page = tuples;
        action.run();
        flush();
    }

    public void add(int row, int cell) {
        rows[count] = row;
        cells[count] = cell;
        if (++count == BATCH) {
            flush();
        }
    }

    private void flush() {
        if (workerOfCell == null) {
            workers.send(page, rows, cells, count);
        } else {
            Column cell = new Column();
            int[] targets = new int[count];
            for (int index = 0; index < count; index++) {
                cell.addWord(cells[index]);
                targets[index] = workerOfCell[cells[index]];
            }
            workers.send(page.view(rows, count).with(cell), targets);
        }
        count = 0;
    }
}
