package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.primitives.SumByKey;
import io.flinkmpc.rounds.Facts;
import io.flinkmpc.rounds.Worker;
import java.util.List;

/** Follows the route of each tuple of one relation down its path of keys, and sends it. */
final class Router implements PageSink {
    private final Layout layout;
    private final Relation relation;
    private final List<KeyNode> path;
    private final Route route;
    private final Worker worker;
    private final Dispatch dispatch;

    /** The tuples found light and heavy, by level of the path. */
    private final long[] light;

    private final long[] heavy;

    Router(
            Layout layout,
            Relation relation,
            List<KeyNode> path,
            Route route,
            Worker worker,
            Dispatch dispatch) {
        this.layout = layout;
        this.relation = relation;
        this.path = path;
        this.route = route;
        this.worker = worker;
        this.dispatch = dispatch;
        this.light = new long[path.size()];
        this.heavy = new long[path.size()];
    }

    @Override
    public void add(Page page) {
        int[][] numbers = new int[path.size()][];
        long[][] hashes = new long[path.size()][];
        for (int level = 0; level < numbers.length; level++) {
            Page keys = page.select(relation.keyPositions(path.get(level).key()));
            numbers[level] = layout.heavyKeys(path.get(level)).find(keys);
            hashes[level] = SumByKey.hashes(keys);
        }
        dispatch.send(
                page.select(relation.positions(relation.payload())),
                () -> {
                    for (int row = 0; row < page.rows(); row++) {
                        for (int cell : follow(numbers, hashes, row).next(worker.index())) {
                            dispatch.add(row, cell);
                        }
                    }
                });
    }

    /** Tells the report how many tuples took each case of the paper. */
    void report(boolean inProduct) {
        for (int level = 0; level < light.length; level++) {
            count("3.2 case 1.1, level " + (level + 1), light[level]);
            count("3.2 case 1.2, level " + (level + 1), heavy[level]);
        }
        count("3.2 case 2", inProduct ? worker.read(relation.table()).rows() : 0);
    }

    private Route.Turns follow(int[][] numbers, long[][] hashes, int row) {
        Route current = route;
        for (int level = 0; current instanceof Route.ByKey byKey; level++) {
            int number = numbers[level][row];
            current =
                    number >= 0
                            ? byKey.heavy().get(number)
                            : byKey.light().get(Hashes.bucket(hashes[level][row], byKey.buckets()));
            boolean isLight = current instanceof Route.Turns turns && turns.isPacked();
            (isLight ? light : heavy)[level]++;
        }
        if (current instanceof Route.Turns turns) {
            return turns;
        }
        throw new IllegalStateException(
                "A tuple of " + relation.columns() + " is missing from the statistics");
    }

    private void count(String branch, long tuples) {
        if (tuples > 0) {
            worker.facts().add(Facts.BRANCH + branch, (double) tuples);
        }
    }
}
