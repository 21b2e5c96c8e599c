package io.flinkmpc.local.sorted;

import io.flinkmpc.local.grouping.GroupSums;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Page;
import java.util.List;
import java.util.function.IntConsumer;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;

/**
 * Semiring sums over runs of a {@link SortedRuns}. A run that touches an end of its group is one
 * prefix or suffix sum. Any other is put together from a binary tree, as a semiring cannot
 * subtract.
 */
@Internal
public final class RunSums {
    private final Page terms;
    private final int[] starts;
    private final List<Annotation> annotations;
    private @Nullable GroupSums prefixes;
    private @Nullable GroupSums suffixes;
    private @Nullable GroupSums tree;

    /** Takes a column of terms for each annotation, and where each group starts. */
    RunSums(Page terms, int[] starts, List<Annotation> annotations) {
        this.terms = terms;
        this.starts = starts;
        this.annotations = annotations;
    }

    /** Adds the sum over a run of a group to a row of {@code totals}. */
    void addTo(GroupSums totals, int row, int group, int from, int to) {
        if (to - from == 1) {
            totals.add(row, terms, from);
        } else if (from == starts[group]) {
            prefixes = prefixes == null ? running(1) : prefixes;
            totals.add(row, prefixes.sums(), to - 1);
        } else if (to == starts[group + 1]) {
            suffixes = suffixes == null ? running(-1) : suffixes;
            totals.add(row, suffixes.sums(), from);
        } else {
            tree = tree == null ? tree() : tree;
            Page nodes = tree.sums();
            cover(terms.rows(), from, to, node -> totals.add(row, nodes, node));
        }
    }

    /**
     * Visits the nodes that together are over exactly a run, in the tree in which row i is node
     * {@code rows} + i, and node n has the children 2n and 2n + 1.
     */
    public static void cover(int rows, int from, int to, IntConsumer visitor) {
        for (int low = rows + from, high = rows + to; low < high; low = (low + 1) / 2, high /= 2) {
            if (low % 2 == 1) {
                visitor.accept(low);
            }
            if (high % 2 == 1) {
                visitor.accept(high - 1);
            }
        }
    }

    private GroupSums running(int step) {
        GroupSums sums = new GroupSums(annotations, terms.rows());
        for (int group = 0; group + 1 < starts.length; group++) {
            int first = step > 0 ? starts[group] : starts[group + 1] - 1;
            for (int row = first; row >= starts[group] && row < starts[group + 1]; row += step) {
                sums.add(row, terms, row);
                if (row != first) {
                    sums.add(row, sums.sums(), row - step);
                }
            }
        }
        return sums;
    }

    private GroupSums tree() {
        int rows = terms.rows();
        GroupSums nodes = new GroupSums(annotations, 2 * rows);
        for (int row = 0; row < rows; row++) {
            nodes.add(rows + row, terms, row);
        }
        for (int node = 2 * rows - 1; node > 1; node--) {
            nodes.add(node / 2, nodes.sums(), node);
        }
        return nodes;
    }
}
