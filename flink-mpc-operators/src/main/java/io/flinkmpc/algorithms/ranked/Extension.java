package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Label;
import java.util.List;

/**
 * The columns of one step down the join tree.
 *
 * @param partial those of the partial results
 * @param child those of the tuples that extend them
 * @param best the column that holds the child's best score, if the partial results have it
 * @param open the keys of this step and of those that are still to come
 * @param result those of the extended results
 */
record Extension(
        List<Label> partial,
        List<Label> child,
        List<String> key,
        Label best,
        List<String> open,
        List<Label> result) {}
