package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Packing;
import io.flinkmpc.local.hash.KeyTable;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The cells of a whole join, folded on exactly p workers.
 *
 * <p>The paper may use O(p) servers. Here several numbers of servers near p are tried, since whole
 * grid sides and packing favour some over others, and the one with the least load among those with
 * even output is kept.
 */
final class Layout {
    private static final double[] SERVERS_PER_WORKER = {1, 0.85, 1.25, 1.5, 2, 3, 4, 8};

    private final InstanceTree tree;
    private final Division division;
    private final int[] workerOfCell;

    Layout(InstanceTree tree, int workers) {
        this.tree = tree;
        Division best = new Division(List.of(), Map.of());
        Packing bestPacking = new Packing(List.of(), workers);
        double bestCost = Double.POSITIVE_INFINITY;
        for (int index = 0; index < SERVERS_PER_WORKER.length && !isEmpty(); index++) {
            int servers = (int) Math.max(1, Math.round(workers * SERVERS_PER_WORKER[index]));
            Division candidate = tree.whole().divide(servers, true);
            Packing packing = new Packing(candidate.cells(), workers);
            double cost = packing.cost();
            if (cost < Packing.CLEAR_GAIN * bestCost) {
                best = candidate;
                bestPacking = packing;
                bestCost = cost;
            }
            if (Packing.CLEAR_GAIN * bestCost <= tree.whole().profile().load(workers) * 1.05) {
                break;
            }
        }
        division = best;
        workerOfCell = new int[best.cells().size()];
        for (int cell = 0; cell < workerOfCell.length; cell++) {
            workerOfCell[cell] = bestPacking.binsOf(cell)[0];
        }
    }

    boolean isEmpty() {
        return tree.whole().profile().results() == 0;
    }

    double instanceBound(int workers) {
        return isEmpty() ? 0 : tree.whole().profile().instanceBound(workers);
    }

    int[] workerOfCell() {
        return workerOfCell;
    }

    /** A copy of a relation's route, whose turns the caller may advance. */
    Route route(int relation) {
        return Objects.requireNonNull(division.routes().get(relation))
                .lift(cell -> new int[] {cell});
    }

    KeyTable heavyKeys(KeyNode node) {
        return Objects.requireNonNull(tree.heavyKeys().get(node));
    }
}
