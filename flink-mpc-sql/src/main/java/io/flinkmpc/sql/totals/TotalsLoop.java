package io.flinkmpc.sql.totals;

import io.flinkmpc.pages.Runs;
import io.flinkmpc.sql.rows.PageRow;
import org.apache.flink.annotation.Internal;

/** Generated code that adds rows to totals. */
@Internal
public interface TotalsLoop {
    /** Reads the values from the runs if they are all words, and otherwise from the view. */
    void add(Runs runs, PageRow view, Totals totals);
}
