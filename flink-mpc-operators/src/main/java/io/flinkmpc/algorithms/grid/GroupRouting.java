package io.flinkmpc.algorithms.grid;

import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.flink.annotation.Internal;

/**
 * Which tuples go to a {@link GroupGrid}, as worker 0 decides it.
 *
 * @param hot the tuples from which a key would overload its owner, and so counts as heavy
 */
@Internal
public record GroupRouting(Share share, GroupGrid grid, double hot) {
    private static final List<Share> SHARES = List.of(Share.values());

    /** The tuples that the grid gets. */
    public enum Share {
        NONE,
        HEAVY_KEYS,
        ALL
    }

    /** The table in which all workers learn it. Left empty, it says {@link Share#NONE}. */
    public record Notice(Table table, List<Dimension> dimensions) {
        public static Notice of(PlanBuilder plan, List<Dimension> dimensions) {
            return new Notice(plan.table(2 + dimensions.size(), Table.Route.BROADCAST), dimensions);
        }

        public void write(Worker worker, GroupRouting routing) {
            DoubleStream head = DoubleStream.of(SHARES.indexOf(routing.share), routing.hot);
            DoubleStream shares = routing.grid.shares().stream().mapToDouble(Integer::doubleValue);
            worker.write(table).add(Page.ofReals(DoubleStream.concat(head, shares).toArray()));
        }

        public GroupRouting read(Worker worker) {
            Page said = worker.read(table).readAll();
            double[] row = said.rows() == 0 ? new double[table.width()] : said.reals(0, 0);
            List<Integer> shares = Arrays.stream(row).skip(2).mapToObj(one -> (int) one).toList();
            return new GroupRouting(
                    SHARES.get((int) row[0]), new GroupGrid(dimensions, shares), row[1]);
        }
    }
}
