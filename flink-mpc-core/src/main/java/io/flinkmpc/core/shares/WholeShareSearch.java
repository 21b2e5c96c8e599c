package io.flinkmpc.core.shares;

import java.util.Arrays;
import java.util.List;

/** One search for whole shares: greedy growth, local moves, then enumeration up to the cap. */
final class WholeShareSearch {
    private static final double TOLERANCE = 1e-12;

    private final List<int[]> relations;
    private final double[] sizes;
    private final int[] limits;
    private final int workers;
    private int[] best;
    private double bestLoad;
    private int budget = Shares.SEARCH_CAP;

    WholeShareSearch(List<int[]> relations, double[] sizes, double[] limits, int workers) {
        this.relations = relations;
        this.sizes = sizes;
        this.workers = workers;
        this.limits = new int[limits.length];
        // A dimension that no relation has would only copy every result.
        Arrays.fill(this.limits, 1);
        for (int[] own : relations) {
            for (int dimension : own) {
                this.limits[dimension] = Math.max(1, (int) Math.min(workers, limits[dimension]));
            }
        }
        this.best = ones();
        this.bestLoad = Shares.load(relations, sizes, best);
    }

    int[] best() {
        if (countVectors(0, workers)) {
            enumerate(ones(), 0, workers);
        } else {
            grow();
            boolean improved = true;
            while (improved) {
                improved = resplitPairs();
            }
        }
        return best;
    }

    private int[] ones() {
        int[] shares = new int[limits.length];
        Arrays.fill(shares, 1);
        return shares;
    }

    /** Whether the vectors that {@link #enumerate} would try fit in the budget. */
    private boolean countVectors(int from, int room) {
        for (int dimension = from; room > 1 && dimension < limits.length; dimension++) {
            for (int share = 2; share <= Math.min(room, limits[dimension]); share++) {
                if (--budget < 0 || !countVectors(dimension + 1, room / share)) {
                    return false;
                }
            }
        }
        return true;
    }

    private void enumerate(int[] shares, int from, int room) {
        boolean full = true;
        for (int dimension = from; room > 1 && dimension < limits.length; dimension++) {
            // Of the shares that leave the same room, only the largest can be best.
            for (int share = Math.min(room, limits[dimension]);
                    share > 1;
                    share = room / (room / share + 1)) {
                shares[dimension] = share;
                enumerate(shares, dimension + 1, room / share);
                full = false;
            }
            shares[dimension] = 1;
        }
        if (full) {
            offer(shares);
        }
    }

    /** Raises one share at a time, taking the largest saving for the workers that it costs. */
    private void grow() {
        int[] shares = ones();
        for (int next = bestToRaise(shares); next >= 0; next = bestToRaise(shares)) {
            shares[next]++;
        }
        offer(shares);
    }

    private int bestToRaise(int[] shares) {
        double load = Shares.load(relations, sizes, shares);
        int used = product(shares);
        int chosen = -1;
        double bestRate = -1;
        for (int dimension = 0; dimension < shares.length; dimension++) {
            int share = shares[dimension];
            if (share < Math.min(limits[dimension], workers / (used / share))) {
                shares[dimension]++;
                double saving = load - Shares.load(relations, sizes, shares);
                shares[dimension]--;
                double rate = saving / StrictMath.log1p(1.0 / share);
                if (rate > bestRate) {
                    chosen = dimension;
                    bestRate = rate;
                }
            }
        }
        return chosen;
    }

    /** Tries every way for two dimensions to divide the workers that the others leave. */
    private boolean resplitPairs() {
        boolean improved = false;
        for (int giver = 0; giver < limits.length; giver++) {
            for (int taker = 0; best[giver] > 1 && taker < limits.length; taker++) {
                if (taker != giver) {
                    int[] shares = best.clone();
                    int room = workers / (product(shares) / shares[giver] / shares[taker]);
                    for (int share = Math.min(room, limits[giver]);
                            share > 0;
                            share = room / (room / share + 1)) {
                        shares[giver] = share;
                        shares[taker] = Math.min(limits[taker], room / share);
                        improved |= offer(shares);
                    }
                }
            }
        }
        return improved;
    }

    private boolean offer(int[] shares) {
        double load = Shares.load(relations, sizes, shares);
        boolean better =
                load < bestLoad * (1 - TOLERANCE)
                        || (load <= bestLoad * (1 + TOLERANCE) && product(shares) > product(best));
        if (better) {
            best = shares.clone();
            bestLoad = Math.min(load, bestLoad);
        }
        return better;
    }

    private static int product(int[] shares) {
        int product = 1;
        for (int share : shares) {
            product *= share;
        }
        return product;
    }
}
