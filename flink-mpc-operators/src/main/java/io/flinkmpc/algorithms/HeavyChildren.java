package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.SemiJoinReduction;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Step 1 of an {@link AcyclicJoin}: an inner node of the join tree whose children are all leaves,
 * and the degree from which a child is heavy.
 *
 * @param leaves the children of e0
 * @param others the rest of the tree, from e0 outwards
 */
record HeavyChildren(
        SemiJoinReduction reduction, int e0, List<Integer> leaves, List<Integer> others) {
    /** Takes the node with the most leaves. */
    static HeavyChildren of(SemiJoinReduction reduction) {
        JoinTree tree = reduction.tree();
        int e0 =
                tree.bottomUp().stream()
                        .filter(node -> tree.neighbours(node).size() > 1)
                        .filter(
                                node ->
                                        tree.neighbours(node).size() - leavesOf(tree, node).size()
                                                <= 1)
                        .max(Comparator.comparingInt(node -> leavesOf(tree, node).size()))
                        .orElseThrow();
        List<Integer> leaves = leavesOf(tree, e0);
        List<Integer> others = new ArrayList<>(tree.rerooted(e0).bottomUp());
        others.removeIf(node -> node == e0 || leaves.contains(node));
        Collections.reverse(others);
        return new HeavyChildren(reduction, e0, leaves, List.copyOf(others));
    }

    /** The columns of R(e0) with a tuple's degree in each child. */
    List<Label> degreeColumns() {
        return leaves.stream().map(SemiJoinReduction::through).toList();
    }

    /**
     * τ = √(OUT/N_β), where N_β counts the inner nodes: the results of step 3.2.1 are leaves, and
     * may be far larger than the input. A child with one tuple for a key is always light.
     */
    double threshold(Worker worker) {
        double inner = reduction.size(worker, node -> reduction.tree().neighbours(node).size() > 1);
        return Math.max(2, Math.sqrt(reduction.out(worker) / Math.max(1, inner)));
    }

    /** For a tuple of R(e0): its first heavy child; else k for R_H(e0), or k + 1 for R_L(e0). */
    int partOf(double[] degrees, double threshold) {
        double product = 1;
        for (int i = 0; i < leaves.size(); i++) {
            if (degrees[i] >= threshold) {
                return i;
            }
            product *= degrees[i];
        }
        return product >= threshold ? leaves.size() : leaves.size() + 1;
    }

    private static List<Integer> leavesOf(JoinTree tree, int node) {
        return tree.neighbours(node).stream()
                .filter(other -> tree.neighbours(other).size() == 1)
                .toList();
    }
}
