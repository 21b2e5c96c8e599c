package io.flinkmpc.algorithms;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.EagerAggregation;
import io.flinkmpc.local.join.Batches;
import io.flinkmpc.local.join.FanOut;
import io.flinkmpc.local.join.LocalJoin;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Growth;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * A broadcast join in the tasks that read the probe side, whose results are summed there. Only
 * partial sums then cross an exchange.
 *
 * <p>Those tasks may be few, so they keep the work only if the build sides show that it is linear.
 * Otherwise they send their tuples round-robin to the workers, and the build sides after them. All
 * tasks have the same build sides, and so decide alike.
 */
@Internal
public final class ScanJoin {
    /**
     * A product of largest degrees is seldom reached, and up to this one costs less than a round.
     */
    private static final double LOW_FAN_OUT = 32;

    private final List<Relation> sides;
    private final JoinShape shape;
    private final Destination sum;

    /** The probe side and then the build sides, at the workers; empty if the join cannot grow. */
    private final List<Relation> passedOn = new ArrayList<>();

    private ScanJoin(Joins joins, List<Relation> relations, Destination sum) {
        this.sides = relations.stream().skip(1).map(build -> build.toScan(joins.plan())).toList();
        this.shape = joins.shape(relations, sum.columns());
        this.sum = sum;
    }

    /**
     * Joins relations that are all at hand in their scans; the first is the probe side.
     *
     * @param mayGrow false if the summed join is known to be linear, and so needs no round to fall
     *     back on
     */
    public static void join(
            Joins joins, List<Relation> relations, boolean mayGrow, Destination sum) {
        PlanBuilder plan = joins.plan();
        ScanJoin join = new ScanJoin(joins, relations, sum);
        if (mayGrow) {
            join.passedOn.add(Relation.local(plan, relations.get(0).columns()));
            join.sides.forEach(
                    side ->
                            join.passedOn.add(
                                    Relation.create(plan, side.columns(), Table.Route.BROADCAST)));
        }
        plan.probe(
                relations.get(0).table(),
                Relation.tables(join.sides),
                Relation.concat(List.of(sum.table()), Relation.tables(join.passedOn)),
                join::open);
        if (mayGrow) {
            plan.joining(
                    Growth.LIKE_THE_INPUT,
                    () ->
                            LinearAggroYannakakis.locally(
                                    joins,
                                    "broadcast join, if it is many-to-many",
                                    join.passedOn,
                                    sum));
        }
    }

    /**
     * A task that gets no split does nothing, but the first may have to pass the build sides on.
     */
    private PageSink open(Worker scan) {
        return scan.index() == 0 ? decide(scan) : PageSink.onFirstRow(() -> decide(scan));
    }

    private PageSink decide(Worker scan) {
        List<PageStore> builds = Relation.tables(sides).stream().map(scan::read).toList();
        if (builds.stream().anyMatch(build -> build.rows() == 0)) {
            return page -> {};
        }
        boolean isLinear = FanOut.atMost(shape, builds) <= LOW_FAN_OUT;
        if (isLinear || passedOn.isEmpty()) {
            return joining(scan, builds, isLinear);
        }
        for (int side = 0; scan.index() == 0 && side < builds.size(); side++) {
            builds.get(side).forEach(scan.write(passedOn.get(1 + side).table()));
        }
        return scan.write(passedOn.get(0).table());
    }

    /** Each batch indexes the build sides again, and so is at least as large as they are. */
    private PageSink joining(Worker scan, List<PageStore> builds, boolean isLinear) {
        PageSink sums = sum.open(scan);
        long bytes =
                Math.max(scan.budget() / 4, builds.stream().mapToLong(PageStore::footprint).sum());
        PageSink batches =
                new Batches(
                        scan.workspace(),
                        shape.relations().get(0).size(),
                        bytes,
                        batch -> {
                            List<PageStore> stores = Relation.concat(List.of(batch), builds);
                            if (isLinear || batch.rows() == 0) {
                                new LocalJoin(shape).run(stores, sums);
                            } else {
                                new EagerAggregation(shape).run(stores, sums);
                            }
                        });
        return new PageSink() {
            @Override
            public void add(Page page) {
                batches.add(page);
            }

            @Override
            public void flush() {
                batches.flush();
                sums.flush();
            }
        };
    }
}
