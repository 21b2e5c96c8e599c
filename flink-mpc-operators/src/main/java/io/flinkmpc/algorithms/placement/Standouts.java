package io.flinkmpc.algorithms.placement;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import org.apache.flink.annotation.Internal;

/**
 * Picks the few items that stand out by any of several measures: those among the largest that also
 * exceed a set fraction of everything smaller.
 *
 * <p>This lets the owner of some keys name its heavy ones without knowing IN or OUT, which saves a
 * round. Keys reach owners by hash, so no owner has more than a few that matter.
 */
@Internal
public final class Standouts {
    private record Item(long number, double measure) {}

    private static final Comparator<Item> SMALLEST_FIRST =
            Comparator.comparingDouble(Item::measure).thenComparingLong(Item::number);

    private final int limit;
    private final double fraction;
    private final List<PriorityQueue<Item>> largest = new ArrayList<>();
    private final double[] rest;
    private long count;

    /** At most {@code limit} items stand out by each measure. */
    public Standouts(int measures, int limit, double fraction) {
        this.limit = limit;
        this.fraction = fraction;
        this.rest = new double[measures];
        for (int index = 0; index < measures; index++) {
            largest.add(new PriorityQueue<>(SMALLEST_FIRST));
        }
    }

    /** Adds the next item; they are numbered from 0. */
    public void add(double... measures) {
        for (int index = 0; index < rest.length; index++) {
            PriorityQueue<Item> queue = largest.get(index);
            if (queue.size() == limit && measures[index] <= queue.element().measure) {
                rest[index] += measures[index];
            } else {
                queue.add(new Item(count, measures[index]));
                rest[index] += queue.size() > limit ? queue.remove().measure : 0;
            }
        }
        count++;
    }

    /** The numbers of the items that stand out, in rising order. */
    public long[] numbers() {
        Set<Long> numbers = new TreeSet<>();
        for (int index = 0; index < rest.length; index++) {
            double smaller = rest[index];
            boolean standsOut = false;
            for (Item item : largest.get(index).stream().sorted(SMALLEST_FIRST).toList()) {
                standsOut |= item.measure > fraction * smaller;
                if (standsOut) {
                    numbers.add(item.number);
                }
                smaller += item.measure;
            }
        }
        return numbers.stream().mapToLong(Long::longValue).toArray();
    }
}
