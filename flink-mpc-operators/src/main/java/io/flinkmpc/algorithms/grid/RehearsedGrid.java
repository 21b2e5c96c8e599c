package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * A grid that was laid out in a {@link Rehearsal}, in a form that travels with the job. It places
 * the hashes of the keys. If the data has changed since, it is still a grid, and loses no result.
 */
@Internal
public final class RehearsedGrid implements Serializable {
    private static final long serialVersionUID = 1L;

    private final ArrayList<Histogram.Bars> bars;
    private final Blueprint blueprint;
    private final Forecast forecast;

    /** Laid out again in each task that sends. */
    private transient @Nullable Grid grid;

    /**
     * What the rehearsal has shown.
     *
     * @param bytes that the busiest worker receives
     * @param load the same in tuples
     * @param results OUT
     * @param mostResults those of the busiest worker
     */
    public record Forecast(double bytes, double load, double results, double mostResults)
            implements Serializable {}

    RehearsedGrid(List<Histogram.Bars> bars, Grid grid, double results, double mostResults) {
        this.bars = new ArrayList<>(bars);
        this.blueprint = grid.blueprint();
        this.forecast = new Forecast(grid.bytes(), grid.load(), results, mostResults);
    }

    public Forecast forecast() {
        return forecast;
    }

    /** Adds the pipes that send the rehearsed relations to their cells, and returns those. */
    public List<Relation> place(PlanBuilder plan, List<Relation> relations) {
        List<Relation> cells = new ArrayList<>();
        for (Relation relation : relations) {
            int index = cells.size();
            Relation placed = Relation.create(plan, relation.columns(), Table.Route.SENT);
            plan.pipe(
                    relation.table(),
                    List.of(placed.table()),
                    sender ->
                            grid().router(sender, index, relation, placed, RehearsedGrid::hashes));
            cells.add(placed);
        }
        return cells;
    }

    private Grid grid() {
        if (grid == null) {
            grid = new Grid(bars.stream().map(Histogram.Bars::histogram).toList(), blueprint);
        }
        return grid;
    }

    private static Page hashes(Page key) {
        Column[] columns = new Column[key.width()];
        Arrays.setAll(columns, index -> Column.ofWords(SumByKey.hashes(key.select(index))));
        return new Page(key.rows(), columns);
    }
}
