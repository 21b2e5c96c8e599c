package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.KeyTable;
import io.flinkmpc.local.RealSum;
import io.flinkmpc.pages.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The results of an acyclic join of independent samples, counted along a join tree. Scaled up, they
 * estimate the size of the whole join without bias. A join with few results mostly shows none.
 */
@Internal
public final class JoinSample {
    private final List<List<String>> keys;
    private final List<Page> samples;
    private final JoinTree tree;
    private final Map<List<Integer>, Message> messages = new HashMap<>();

    /** For each drawn tuple, the results that it and those it stands for are estimated to be in. */
    private final List<double[]> weights = new ArrayList<>();

    /** The results on one side of an edge of the tree, by key. */
    private record Message(KeyTable keys, double[] results) {}

    /** Takes each relation's keys, followed by the number of tuples that each stands for. */
    JoinSample(List<List<String>> keys, List<Page> samples) {
        this.keys = keys;
        this.samples = samples;
        this.tree = Hypergraph.of(keys).joinTree();
        IntStream.range(0, keys.size()).forEach(relation -> weights.add(extensions(relation, -1)));
    }

    /** The estimate of OUT. */
    public double results() {
        return Arrays.stream(weights.get(0)).sum();
    }

    /** The estimate, less two standard deviations. */
    public double resultsAtLeast() {
        double variance = 0;
        for (int relation = 0; relation < keys.size(); relation++) {
            double own = 0;
            double[] results = weights.get(relation);
            for (int row = 0; row < results.length; row++) {
                own += results[row] * results[row] * (1 - 1 / standsFor(relation, row));
            }
            variance = Math.max(variance, own);
        }
        return Math.max(0, results() - 2 * Math.sqrt(variance));
    }

    /**
     * The chance that two results have the same values of some of a relation's attributes; with no
     * attributes, that they have the same tuple of it.
     */
    public double concentration(int relation, List<String> attributes) {
        double[] results = weights.get(relation);
        double pairs = 0;
        for (int row = 0; row < results.length; row++) {
            pairs += results[row] * results[row] / standsFor(relation, row);
        }
        if (!attributes.isEmpty()) {
            pairs += squares(sumBy(relation, attributes, results).results) - squares(results);
        }
        return pairs / results() / results();
    }

    private static double squares(double[] values) {
        return Arrays.stream(values).map(value -> value * value).sum();
    }

    private double standsFor(int relation, int row) {
        return samples.get(relation).column(keys.get(relation).size()).real(row);
    }

    /** For each tuple of a relation, its results through all neighbours but one. */
    private double[] extensions(int relation, int without) {
        double[] results = new double[samples.get(relation).rows()];
        Arrays.setAll(results, row -> standsFor(relation, row));
        for (int neighbour : tree.neighbours(relation)) {
            if (neighbour != without) {
                List<String> key = tree.hypergraph().shared(neighbour, relation);
                Message message = messages.get(List.of(neighbour, relation));
                if (message == null) {
                    message = sumBy(neighbour, key, extensions(neighbour, relation));
                    messages.put(List.of(neighbour, relation), message);
                }
                int[] found = message.keys.find(columns(relation, key));
                for (int row = 0; row < results.length; row++) {
                    results[row] =
                            found[row] < 0
                                    ? 0
                                    : RealSum.product(results[row], message.results[found[row]]);
                }
            }
        }
        return results;
    }

    private Message sumBy(int relation, List<String> key, double[] results) {
        KeyTable table = new KeyTable(key.size());
        int[] numbers = table.add(columns(relation, key));
        double[] sums = new double[table.size()];
        for (int row = 0; row < numbers.length; row++) {
            sums[numbers[row]] += results[row];
        }
        return new Message(table, sums);
    }

    private Page columns(int relation, List<String> names) {
        return samples.get(relation).select(JoinShape.positions(keys.get(relation), names));
    }
}
