package io.flinkmpc.local.trie;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageStore;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** How the values of one join attribute repeat in the relations that hold it, and meet. */
final class KeyOverlaps {
    private static final long SEED = Long.MIN_VALUE + 1;

    private final List<Integer> holders;
    private final double[] distinct;

    /** For two holders: the tuples of the second that a tuple of the first meets, on average. */
    private final double[][] meetings;

    /** Counts exactly where the holders fit the heap budget, and else over a sample of values. */
    KeyOverlaps(JoinShape shape, List<PageStore> stores, String attribute, List<Integer> holders) {
        this.holders = holders;
        long cost = holders.stream().map(stores::get).mapToLong(Pieces::cost).sum();
        int oneIn = (int) (1 + cost / stores.get(0).workspace().budget());
        KeyTable values = new KeyTable(1);
        int[][] degrees = new int[holders.size()][];
        for (int holder = 0; holder < degrees.length; holder++) {
            int relation = holders.get(holder);
            int[] column = shape.keyPositions(relation, List.of(attribute));
            degrees[holder] = degrees(stores.get(relation), column, oneIn, values);
        }
        distinct = new double[degrees.length];
        meetings = new double[degrees.length][degrees.length];
        for (int from = 0; from < degrees.length; from++) {
            distinct[from] = Math.max(1, (double) oneIn * countPositive(degrees[from]));
            double rows = Math.max(1, stores.get(holders.get(from)).rows());
            for (int to = 0; to < degrees.length; to++) {
                meetings[from][to] = oneIn * pairs(degrees[from], degrees[to]) / rows;
            }
        }
    }

    /** The distinct values of a relation. */
    double distinct(int relation) {
        return distinct[holders.indexOf(relation)];
    }

    /** The tuples of a relation that go with a value which all the others have offered. */
    double fanOut(int relation) {
        int to = holders.indexOf(relation);
        return IntStream.range(0, holders.size())
                .filter(from -> from != to)
                .mapToDouble(from -> meetings[from][to])
                .min()
                .orElseThrow();
    }

    private static int[] degrees(PageStore store, int[] column, int oneIn, KeyTable values) {
        int[][] degrees = {new int[values.size()]};
        store.forEach(
                page -> {
                    int[] numbers = values.add(sample(page.select(column), oneIn));
                    if (degrees[0].length < values.size()) {
                        degrees[0] = Arrays.copyOf(degrees[0], values.size() + values.size() / 2);
                    }
                    count(numbers, degrees[0]);
                });
        return degrees[0];
    }

    private static Page sample(Page values, int oneIn) {
        if (oneIn == 1) {
            return values;
        }
        int[] buckets = Hashes.buckets(values, SEED, oneIn);
        return values.filter(row -> buckets[row] == 0);
    }

    private static void count(int[] numbers, int[] degrees) {
        for (int number : numbers) {
            degrees[number]++;
        }
    }

    private static int countPositive(int[] degrees) {
        int count = 0;
        for (int degree : degrees) {
            count += Integer.signum(degree);
        }
        return count;
    }

    private static double pairs(int[] degrees, int[] others) {
        double pairs = 0;
        for (int value = Math.min(degrees.length, others.length) - 1; value >= 0; value--) {
            pairs += (double) degrees[value] * others[value];
        }
        return pairs;
    }
}
