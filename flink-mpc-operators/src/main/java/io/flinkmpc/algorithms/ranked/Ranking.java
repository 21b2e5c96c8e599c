package io.flinkmpc.algorithms.ranked;

import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * Says that only the first results of a join are needed. The join may give more, and in any order:
 * whoever reads them sorts them and takes the first.
 *
 * @param keys the order, the most significant key first; with none, any results will do
 * @param limit how many results are needed, k
 */
@Internal
public record Ranking(List<SortKey> keys, long limit) implements Serializable {
    /** To rank a tuple costs about as much as to list and sort this many results. */
    private static final int RESULTS_PER_TUPLE = 4;

    public Ranking {
        keys = List.copyOf(keys);
        if (limit < 1) {
            throw new IllegalArgumentException("A ranking needs one result at least, not " + limit);
        }
    }

    /** Whether to rank a join of this size is less work than to list it. */
    public boolean pays(double results, double tuples) {
        return results > RESULTS_PER_TUPLE * (tuples + (double) limit);
    }
}
