package io.flinkmpc.local.hash;

import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/** Splits stores by key into pieces whose hash tables fit the heap budget, as a Grace join does. */
@Internal
public final class Pieces {
    private static final int MOST_PARTS = 64;

    /** Each depth has its own seed, counting down from here; exchanges use none of them. */
    private static final long FIRST_SEED = -2;

    private Pieces() {}

    /**
     * Gives the consumer pieces of all stores, with equal keys in the same piece. The distinct keys
     * of a piece of the first store fit the budget, with a row's worth of values from each store.
     */
    public static void forEach(
            List<PageStore> stores, List<int[]> keys, Consumer<List<PageStore>> consumer) {
        split(stores, keys, 0, consumer);
    }

    /** The heap that a store takes once it is indexed. */
    public static long cost(PageStore store) {
        return store.footprint() + KeyTable.OVERHEAD * store.rows();
    }

    /** Whether the indexes of all relations but the largest fit the heap budget. */
    public static boolean fits(List<PageStore> stores) {
        return heldCost(stores) <= stores.get(0).workspace().budget();
    }

    /** Whether the indexes of all relations but a given one fit the heap budget. */
    public static boolean fitsBeside(List<PageStore> stores, int streamed) {
        long all = stores.stream().mapToLong(Pieces::cost).sum();
        return all - cost(stores.get(streamed)) <= stores.get(0).workspace().budget();
    }

    /** The positions of the stores, by falling cost. */
    public static List<Integer> largestFirst(List<PageStore> stores) {
        return IntStream.range(0, stores.size())
                .boxed()
                .sorted(Comparator.comparingLong(index -> -cost(stores.get(index))))
                .toList();
    }

    /** The heap that the indexes of all relations but the largest take. */
    public static long heldCost(List<PageStore> stores) {
        return largestFirst(stores).stream().skip(1).map(stores::get).mapToLong(Pieces::cost).sum();
    }

    /** Into how many parts to split so that each is likely to fit: a power of 2. */
    public static int partsFor(long cost, long budget) {
        return (int)
                Math.min(MOST_PARTS, 2 * Long.highestOneBit(Math.max(1, 3 * cost / (2 * budget))));
    }

    public static long seed(int depth) {
        return FIRST_SEED - depth;
    }

    private static void split(
            List<PageStore> stores,
            List<int[]> keys,
            int depth,
            Consumer<List<PageStore>> consumer) {
        PageStore first = stores.get(0);
        long budget = first.workspace().budget();
        long cost = cost(first);
        for (PageStore other : stores.subList(1, stores.size())) {
            cost +=
                    other.footprint()
                            / Math.max(1, other.rows())
                            * Math.min(first.rows(), other.rows());
        }
        if (cost <= budget || first.rows() <= 1) {
            consumer.accept(stores);
            return;
        }
        // With many parts, a piece that keeps all the rows holds a few keys at the most.
        int count = Math.max(8, partsFor(cost, budget));
        List<List<PageStore>> parts = new ArrayList<>();
        for (int index = 0; index < stores.size(); index++) {
            parts.add(stores.get(index).partition(keys.get(index), count, seed(depth)));
        }
        for (int part = 0; part < count; part++) {
            List<PageStore> piece = new ArrayList<>();
            for (List<PageStore> partsOfStore : parts) {
                piece.add(partsOfStore.get(part));
            }
            if (piece.get(0).rows() == first.rows()) {
                consumer.accept(piece);
            } else {
                split(piece, keys, depth + 1, consumer);
            }
        }
    }
}
