package io.flinkmpc.planner;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.List;

/**
 * What worker 0 tells the others at a {@link Gate}: a way, and for a grid its rank among those that
 * every worker derives. The cheapest grid goes without saying, so that an empty input sends
 * nothing.
 */
record Verdict(Way way, int rank) {
    static final int WIDTH = 2;
    static final Verdict CHEAPEST_GRID = new Verdict(Way.GRID, 0);

    private static final List<Way> WAYS = List.of(Way.values());

    enum Way {
        GRID,
        COUNTED_GRID,
        BINARY,
        LONG
    }

    static Verdict read(Page said) {
        return said.rows() == 0
                ? CHEAPEST_GRID
                : new Verdict(WAYS.get((int) said.column(0).word(0)), (int) said.column(1).word(0));
    }

    void write(PageSink sink) {
        if (!equals(CHEAPEST_GRID)) {
            sink.add(new Page(1, Column.repeat(WAYS.indexOf(way), 1), Column.repeat(rank, 1)));
        }
    }
}
