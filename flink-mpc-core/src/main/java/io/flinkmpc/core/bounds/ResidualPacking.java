package io.flinkmpc.core.bounds;

import io.flinkmpc.core.hypergraph.Hypergraph;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One attribute set's term of L_BinHC: the largest (Σ_a ∏_e degree^u(e) / p)^(1/Σu) over u. */
final class ResidualPacking {
    private static final double PROGRESS = 1e-9;

    private final Hypergraph graph;
    private final Set<String> fixed;
    private final List<DegreeTable.Bin> bins;
    private final int p;

    ResidualPacking(Hypergraph graph, DegreeTable table, int p) {
        if (table.bins().stream().anyMatch(bin -> bin.degrees().size() != graph.size())) {
            throw new IllegalArgumentException("Each bin needs a degree for each relation");
        }
        this.graph = graph;
        this.fixed = table.attributes();
        this.p = p;
        // The paper sets 0^0 = 0: a value that some relation lacks adds nothing.
        this.bins =
                table.bins().stream()
                        .filter(bin -> bin.values() > 0 && !bin.degrees().contains(0.0))
                        .toList();
    }

    double load() {
        double best = Double.NEGATIVE_INFINITY;
        for (int start = 0; start < bins.size(); start++) {
            double[] weights = new double[bins.size()];
            weights[start] = 1;
            best = Math.max(best, ascend(weights));
        }
        return Math.exp(best);
    }

    /**
     * Alternates between the best packing for a mix of bins and the mix that this packing gives. By
     * Jensen's inequality no step loses. Returns the logarithm of the load.
     */
    private double ascend(double[] firstWeights) {
        double[] weights = firstWeights;
        double best = Double.NEGATIVE_INFINITY;
        while (true) {
            Optional<double[]> packing = bestPacking(weights);
            if (packing.isEmpty()) {
                return best;
            }
            double[] terms = bins.stream().mapToDouble(bin -> term(bin, packing.get())).toArray();
            double largest = Arrays.stream(terms).max().orElseThrow();
            double sum =
                    largest + Math.log(Arrays.stream(terms).map(t -> Math.exp(t - largest)).sum());
            double reached = (sum - Math.log(p)) / Arrays.stream(packing.get()).sum();
            if (!(reached > best + PROGRESS)) {
                return best;
            }
            best = reached;
            weights = Arrays.stream(terms).map(term -> Math.exp(term - sum)).toArray();
        }
    }

    private Optional<double[]> bestPacking(double[] weights) {
        double[] gains = new double[graph.size()];
        double offset = -Math.log(p);
        for (int index = 0; index < weights.length; index++) {
            if (weights[index] > 0) {
                DegreeTable.Bin bin = bins.get(index);
                offset += weights[index] * (Math.log(bin.values()) - Math.log(weights[index]));
                for (int edge = 0; edge < gains.length; edge++) {
                    gains[edge] += weights[index] * Math.log(bin.degrees().get(edge));
                }
            }
        }
        return EdgeProgram.bestPacking(graph, fixed, gains, offset);
    }

    private static double term(DegreeTable.Bin bin, double[] packing) {
        double logarithm = Math.log(bin.values());
        for (int edge = 0; edge < packing.length; edge++) {
            logarithm += packing[edge] * Math.log(bin.degrees().get(edge));
        }
        return logarithm;
    }
}
