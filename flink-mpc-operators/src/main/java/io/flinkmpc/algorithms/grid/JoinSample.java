package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.hypergraph.JoinTree;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.acyclic.TreeMessages;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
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
    private final TreeMessages<Message> messages;

    /** For each drawn tuple, the results that it and those it stands for are estimated to be in. */
    private final List<double[]> weights = new ArrayList<>();

    /**
     * Estimates for some tuples or keys. The square of an estimate would count its noise too, so
     * the squares are estimated by themselves, from pairs of different tuples.
     */
    private record Moments(double[] results, double[] squares) {}

    /** The results on one side of an edge of the tree, by key. */
    private record Message(KeyTable keys, Moments moments) {}

    /** Takes each relation's keys, followed by the number of tuples that each stands for. */
    JoinSample(List<List<String>> keys, List<Page> samples) {
        this.keys = keys;
        this.samples = samples;
        this.tree = Hypergraph.of(keys).joinTree();
        this.messages =
                new TreeMessages<>(
                        tree, (from, key, further) -> sumBy(from, key, extensions(from, further)));
        IntStream.range(0, keys.size())
                .forEach(
                        relation ->
                                weights.add(
                                        extensions(relation, tree.neighbours(relation)).results));
    }

    /** The estimate of OUT. */
    public double results() {
        return Arrays.stream(weights.get(0)).sum();
    }

    /** About how many results the samples themselves have. */
    public double drawnResults() {
        double results = results();
        for (int relation = 0; relation < keys.size(); relation++) {
            Column counts = samples.get(relation).column(keys.get(relation).size());
            results *= counts.size() / Math.max(1, RealSum.total(counts));
        }
        return results;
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
        if (attributes.isEmpty()) {
            return Arrays.stream(extensions(relation, tree.neighbours(relation)).squares).sum()
                    / results()
                    / results();
        }
        // Tuples that agree on the attributes share the neighbours that hang on those alone.
        Map<Boolean, List<Integer>> shared =
                tree.neighbours(relation).stream()
                        .collect(
                                Collectors.partitioningBy(
                                        other ->
                                                attributes.containsAll(
                                                        tree.hypergraph()
                                                                .shared(relation, other))));
        Message groups =
                sumBy(
                        relation,
                        attributes,
                        extensions(relation, shared.getOrDefault(false, List.of())));
        double[] common = extensions(relation, shared.getOrDefault(true, List.of())).squares;
        int[] numbers = groups.keys.find(columns(relation, attributes));
        double[] pairs = new double[groups.keys.size()];
        for (int row = 0; row < numbers.length; row++) {
            pairs[numbers[row]] =
                    RealSum.product(
                            groups.moments.squares[numbers[row]],
                            common[row] / standsFor(relation, row));
        }
        return Arrays.stream(pairs).sum() / results() / results();
    }

    private double standsFor(int relation, int row) {
        return samples.get(relation).column(keys.get(relation).size()).real(row);
    }

    /**
     * For each tuple of a relation and those that it stands for, the results through some
     * neighbours.
     */
    private Moments extensions(int relation, List<Integer> neighbours) {
        double[] results = new double[samples.get(relation).rows()];
        Arrays.setAll(results, row -> standsFor(relation, row));
        double[] squares = results.clone();
        for (int neighbour : neighbours) {
            Message message = messages.between(neighbour, relation);
            int[] found =
                    message.keys.find(
                            columns(relation, tree.hypergraph().shared(neighbour, relation)));
            for (int row = 0; row < results.length; row++) {
                int key = found[row];
                results[row] =
                        key < 0 ? 0 : RealSum.product(results[row], message.moments.results[key]);
                squares[row] =
                        key < 0 ? 0 : RealSum.product(squares[row], message.moments.squares[key]);
            }
        }
        return new Moments(results, squares);
    }

    private Message sumBy(int relation, List<String> key, Moments tuples) {
        KeyTable table = new KeyTable(key.size());
        int[] numbers = table.add(columns(relation, key));
        Moments sums = new Moments(new double[table.size()], new double[table.size()]);
        for (int row = 0; row < numbers.length; row++) {
            int number = numbers[row];
            sums.squares[number] +=
                    tuples.squares[row]
                            + 2 * RealSum.product(sums.results[number], tuples.results[row]);
            sums.results[number] += tuples.results[row];
        }
        return new Message(table, sums);
    }

    private Page columns(int relation, List<String> names) {
        return samples.get(relation).select(JoinShape.positions(keys.get(relation), names));
    }
}
