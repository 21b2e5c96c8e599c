package io.flinkmpc.primitives;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.KeyTest;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * A semi-join in the scan of a relation, which drops most tuples that have no match in another and
 * never one that has. The other's scan sends a word for each of its keys, and every task makes a
 * Bloom filter of those before it reads its own tuples.
 *
 * <p>It is right whatever the sizes turn out to be: a sender with too many keys says so in place of
 * sending them, and a filter that drops little rests.
 */
@Internal
public final class RuntimeFilter implements KeyTest.Offering {
    private final Supplier<List<KeyFilter>> building;
    private final PageSink sink;
    private @Nullable List<KeyFilter> built;

    /**
     * What one relation sends.
     *
     * @param maxOfASender the most keys that are worth sending
     * @param maxLoad the most that a receiver may get from all senders
     */
    public record Keys(List<String> key, long maxOfASender, long maxLoad) implements Serializable {}

    private RuntimeFilter(Supplier<List<KeyFilter>> building, PageSink sink) {
        this.building = building;
        this.sink = sink;
    }

    /** Filters a relation by several others in turn. All must be at hand in their scans. */
    public static Relation of(
            PlanBuilder plan, Relation probe, List<Relation> builds, List<Keys> keys) {
        List<Table> digests = new ArrayList<>();
        builds.forEach(build -> digests.add(send(plan, build, keys.get(digests.size()))));
        Relation kept = Relation.local(plan, probe.columns());
        Function<Worker, List<KeyFilter>> filters =
                scan ->
                        IntStream.range(0, digests.size())
                                .filter(at -> isComplete(scan.read(digests.get(at))))
                                .mapToObj(
                                        at ->
                                                new KeyFilter(
                                                        scan.read(digests.get(at)),
                                                        probe.keyPositions(keys.get(at).key())))
                                .toList();
        plan.probe(
                probe.table(),
                digests,
                List.of(kept.table()),
                scan -> new RuntimeFilter(() -> filters.apply(scan), scan.write(kept.table())));
        return kept;
    }

    @Override
    public void add(Page page) {
        Page left = page;
        for (int at = 0; left.rows() > 0 && at < filters().size(); at++) {
            left = filters().get(at).apply(left);
        }
        sink.add(left);
    }

    @Override
    public List<KeyTest> tests() {
        return filters().stream().filter(KeyFilter::hasOneColumn).map(KeyTest.class::cast).toList();
    }

    /** Many tasks get no split, and need no filter. */
    private List<KeyFilter> filters() {
        built = built == null ? building.get() : built;
        return built;
    }

    private static Table send(PlanBuilder plan, Relation build, Keys keys) {
        Table digests = plan.table(1, Table.Route.TO_SCAN);
        int[] positions = build.keyPositions(keys.key());
        plan.tap(
                build.table(),
                List.of(digests),
                sender -> {
                    long fitting = sender.budget() / (2 * KeyTable.OVERHEAD);
                    long limit =
                            Math.min(
                                    fitting,
                                    Math.min(keys.maxOfASender, keys.maxLoad / sender.senders()));
                    return new Collector(limit, sender.write(digests))
                            .after(page -> page.select(positions));
                });
        return digests;
    }

    private static boolean isComplete(PageStore digests) {
        boolean[] complete = {true};
        digests.forEach(page -> complete[0] &= !page.column(0).hasNulls());
        return complete[0];
    }

    /** Sends the distinct digests at the end, or one NULL if there are too many. */
    private static final class Collector implements PageSink {
        private final long limit;
        private final PageSink sink;
        private final KeyTable seen = new KeyTable(1);
        private boolean overflowed;

        Collector(long limit, PageSink sink) {
            this.limit = limit;
            this.sink = sink;
        }

        @Override
        public void add(Page keys) {
            if (!overflowed) {
                seen.add(
                        new Page(
                                keys.rows(),
                                Column.ofWords(
                                        Arrays.copyOf(KeyFilter.digests(keys), keys.rows()))));
                overflowed = seen.size() > limit;
            }
        }

        @Override
        public void flush() {
            if (overflowed) {
                seen.clear();
                seen.keys().column(0).addNull();
                seen.keys().endRows(1);
            }
            sink.add(seen.keys());
        }
    }
}
