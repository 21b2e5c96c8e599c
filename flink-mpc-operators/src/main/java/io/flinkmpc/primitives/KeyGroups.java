package io.flinkmpc.primitives;

import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.rounds.PlanBuilder;
import io.flinkmpc.rounds.Table;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Sum-by-key and the look-up of its sums in one (Hu and Yi, section 2): for the keys that all of
 * some relations have, every tuple learns the sums of every relation over its key. Other tuples are
 * dropped, so this is also the semi-join.
 *
 * <p>It takes two rounds and no sort. A key that is rare at a worker has its tuples sent to the
 * key's owner, who knows the sums. Of a frequent key one tuple goes, with the worker's partial
 * sums, and the others wait for the answer. So a worker receives about IN/p tuples in the first
 * round, and at most a third more in the second, whatever the skew.
 */
@Internal
public final class KeyGroups {
    private final List<String> key;
    private final List<KeyTraffic> traffic;
    private final Relation totals;

    private KeyGroups(List<String> key, List<KeyTraffic> traffic, Relation totals) {
        this.key = key;
        this.traffic = traffic;
        this.totals = totals;
    }

    /** Adds the steps. The names of all sums are distinct, and no column of a relation has one. */
    public static KeyGroups of(PlanBuilder plan, String name, List<String> key, List<Side> sides) {
        List<Label> sums = sides.stream().flatMap(side -> side.names().stream()).toList();
        Relation totals = Relation.local(plan, Label.concat(key, sums));
        List<KeyTraffic> traffic =
                sides.stream().map(side -> KeyTraffic.send(plan, name, key, side, sums)).toList();
        KeyGroups groups = new KeyGroups(key, traffic, totals);
        List<Table> leaving = new ArrayList<>(List.of(totals.table()));
        traffic.forEach(own -> leaving.addAll(own.writtenByOwner()));
        plan.step(
                name,
                traffic.stream().map(own -> own.sent().table()).toList(),
                leaving,
                groups::atOwner);
        traffic.forEach(own -> own.matchWaiting(plan, name));
        return groups;
    }

    /** One round later, at the owners: each common key, then the sums of all sides. */
    public Relation totals() {
        return totals;
    }

    /** Two rounds later: the tuples of a side with a common key, each followed by all sums. */
    public Relation matched(int side) {
        return traffic.get(side).matched();
    }

    private void atOwner(Worker worker) {
        // The hash table holds the keys of the smallest side alone.
        List<KeyTraffic> bySize = new ArrayList<>(traffic);
        bySize.sort(Comparator.comparingLong(own -> worker.read(own.sent().table()).rows()));
        Pieces.forEach(
                bySize.stream().map(own -> worker.read(own.sent().table())).toList(),
                bySize.stream().map(own -> own.sent().keyPositions(key)).toList(),
                piece -> answer(worker, bySize, piece));
    }

    private void answer(Worker worker, List<KeyTraffic> sides, List<PageStore> piece) {
        if (piece.get(0).rows() == 0) {
            return;
        }
        KeyTable keys = new KeyTable(key.size());
        GroupSums[] sums = new GroupSums[sides.size()];
        for (int index = 0; index < sums.length; index++) {
            sums[traffic.indexOf(sides.get(index))] =
                    sides.get(index).sum(piece.get(index), keys, index == 0);
        }
        Page all = new Page(keys.size(), new Column[0]);
        for (GroupSums own : sums) {
            all = all.with(own.sums());
        }
        boolean[] common = new boolean[keys.size()];
        Arrays.fill(common, true);
        for (GroupSums own : sums) {
            for (int group = 0; group < common.length; group++) {
                common[group] &= own.has(group);
            }
        }
        worker.write(totals.table()).add(keys.keys().with(all).filter(group -> common[group]));
        for (int index = 0; index < sums.length; index++) {
            sides.get(index).answer(worker, piece.get(index), keys, all, common);
        }
    }
}
