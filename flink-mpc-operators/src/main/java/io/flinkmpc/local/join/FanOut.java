package io.flinkmpc.local.join;

import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.PageStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.flink.annotation.Internal;

/**
 * Bounds the results of one probe tuple from the build sides alone, before any such tuple is there.
 */
@Internal
public final class FanOut {
    /** The hashes of so many rows fit any heap. It is no budget, since all tasks must agree. */
    private static final long MOST_ROWS = 1 << 20;

    private static final long SEED = 11;

    private FanOut() {}

    /**
     * The product of the largest degrees, each on the attributes that are known by then. A build
     * side that is too large to count is taken to have one key.
     *
     * @param shape whose first relation is the probe side
     */
    public static double atMost(JoinShape shape, List<PageStore> builds) {
        Set<String> known = new HashSet<>(shape.attributes(0));
        List<Integer> rest =
                new ArrayList<>(IntStream.rangeClosed(1, builds.size()).boxed().toList());
        Map<List<Object>, Double> degrees = new HashMap<>();
        double results = 1;
        while (!rest.isEmpty()) {
            ToDoubleFunction<Integer> degree =
                    relation -> {
                        List<String> key =
                                shape.attributes(relation).stream()
                                        .filter(known::contains)
                                        .toList();
                        return degrees.computeIfAbsent(
                                List.of(relation, key),
                                unused ->
                                        largestDegree(
                                                builds.get(relation - 1),
                                                shape.keyPositions(relation, key)));
                    };
            Integer next = Collections.min(rest, Comparator.comparingDouble(degree));
            results *= degree.applyAsDouble(next);
            known.addAll(shape.attributes(next));
            rest.remove(next);
        }
        return results;
    }

    /** At least 1. Keys with equal hashes count as equal, which can only raise it. */
    private static double largestDegree(PageStore store, int[] key) {
        if (key.length == 0 || store.rows() > MOST_ROWS) {
            return (double) Math.max(1, store.rows());
        }
        LongStream.Builder all = LongStream.builder();
        store.forEach(page -> LongStream.of(Hashes.of(page.select(key), SEED)).forEach(all));
        long[] hashes = all.build().toArray();
        Arrays.sort(hashes);
        int largest = 1;
        for (int row = 1, run = 1; row < hashes.length; row++) {
            run = hashes[row] == hashes[row - 1] ? run + 1 : 1;
            largest = Math.max(largest, run);
        }
        return largest;
    }
}
