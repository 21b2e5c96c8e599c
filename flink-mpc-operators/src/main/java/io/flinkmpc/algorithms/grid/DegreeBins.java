package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.bounds.Bounds;
import io.flinkmpc.core.bounds.DegreeTable;
import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * The values of each dimension in bins of like degrees (Hu and Yi, section 3.1). Bin 0 has the
 * light values, with at most a p-th of any relation; heavy ones share a bin when their degrees
 * agree within a factor in every relation.
 *
 * <p>The factor is 2, and is squared as often as it takes to stay within {@link
 * #MOST_COMBINATIONS}. If one heavy bin for each dimension is still too many, the last dimensions
 * get none.
 */
@Internal
public final class DegreeBins {
    /** The most combinations of one bin from each dimension. */
    static final int MOST_COMBINATIONS = 128;

    private final List<Histogram> histograms;
    private final double[] sizes;

    /** By dimension: the heavy values of each bin. */
    private final List<List<List<Integer>>> members = new ArrayList<>();

    private final int[][] binOfValue;
    private final int[][] placeInBin;

    public DegreeBins(List<Histogram> histograms, double[] sizes, int workers) {
        this.histograms = histograms;
        this.sizes = sizes;
        double factor = 2;
        do {
            members.clear();
            for (Histogram histogram : histograms) {
                members.add(bins(histogram, factor, workers));
            }
            factor *= factor;
        } while (combinationsExceeded() && factor < StrictMath.pow(workers, 4));
        for (int dimension = members.size() - 1; combinationsExceeded(); dimension--) {
            members.set(dimension, List.of(List.of()));
        }
        binOfValue = new int[members.size()][];
        placeInBin = new int[members.size()][];
        for (int dimension = 0; dimension < members.size(); dimension++) {
            binOfValue[dimension] = new int[histograms.get(dimension).heavyValues().size()];
            placeInBin[dimension] = new int[binOfValue[dimension].length];
            for (int bin = 1; bin < bins(dimension); bin++) {
                List<Integer> values = members.get(dimension).get(bin);
                for (int place = 0; place < values.size(); place++) {
                    binOfValue[dimension][values.get(place)] = bin;
                    placeInBin[dimension][values.get(place)] = place;
                }
            }
        }
    }

    /** L_BinHC over no attributes and over the heavy values of each dimension. */
    public double bound(Hypergraph graph, int workers) {
        List<DegreeTable> tables = new ArrayList<>(List.of(DegreeTable.ofSizes(sizes)));
        for (int dimension = 0; dimension < members.size(); dimension++) {
            Histogram histogram = histograms.get(dimension);
            List<DegreeTable.Bin> bins = new ArrayList<>();
            for (List<Integer> values : members.get(dimension).subList(1, bins(dimension))) {
                double[] degrees = sizes.clone();
                List<Integer> holders = histogram.dimension().holders();
                for (int index = 0; index < holders.size(); index++) {
                    int holder = index;
                    degrees[holders.get(holder)] =
                            values.stream()
                                    .mapToDouble(value -> histogram.degree(value, holder))
                                    .average()
                                    .orElse(0);
                }
                bins.add(DegreeTable.Bin.of(values.size(), degrees));
            }
            if (!bins.isEmpty()) {
                tables.add(new DegreeTable(new LinkedHashSet<>(histogram.dimension().key()), bins));
            }
        }
        return Bounds.binHc(graph, tables, workers);
    }

    /**
     * The bins of a relation's tuples as one number: a combination with bin 0 in other dimensions.
     */
    public int[] classes(int relation, Relation tuples, Page page) {
        int[] classes = new int[page.rows()];
        Cube combinations = combinations();
        for (int dimension = 0; dimension < members.size(); dimension++) {
            if (bins(dimension) > 1 && dimensions().get(dimension).holders().contains(relation)) {
                int[] numbers =
                        histograms.get(dimension).heavyValues().find(keys(dimension, tuples, page));
                for (int row = 0; row < classes.length; row++) {
                    classes[row] +=
                            numbers[row] < 0
                                    ? 0
                                    : binOfValue[dimension][numbers[row]]
                                            * combinations.stride(dimension);
                }
            }
        }
        return classes;
    }

    /** For each tuple, a number whose remainder by a share is its coordinate along a dimension. */
    int[] places(int dimension, Relation tuples, Page page) {
        Page keys = keys(dimension, tuples, page);
        int[] numbers = histograms.get(dimension).heavyValues().find(keys);
        int[] places =
                Hashes.buckets(
                        keys, histograms.get(dimension).dimension().seed(), Integer.MAX_VALUE);
        for (int row = 0; row < places.length; row++) {
            if (numbers[row] >= 0 && binOfValue[dimension][numbers[row]] > 0) {
                places[row] = placeInBin[dimension][numbers[row]];
            }
        }
        return places;
    }

    List<Dimension> dimensions() {
        return histograms.stream().map(Histogram::dimension).toList();
    }

    /** The combinations of bins, numbered like the cells of a grid. */
    Cube combinations() {
        return new Cube(IntStream.range(0, members.size()).map(this::bins).toArray());
    }

    /** The heavy values in a bin other than 0. */
    int values(int dimension, int bin) {
        return members.get(dimension).get(bin).size();
    }

    private int bins(int dimension) {
        return members.get(dimension).size();
    }

    private Page keys(int dimension, Relation tuples, Page page) {
        return page.select(tuples.keyPositions(histograms.get(dimension).dimension().key()));
    }

    private boolean combinationsExceeded() {
        return members.stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b)
                > MOST_COMBINATIONS;
    }

    private List<List<Integer>> bins(Histogram histogram, double factor, int workers) {
        List<Integer> holders = histogram.dimension().holders();
        Map<List<Integer>, List<Integer>> byLevels = new LinkedHashMap<>();
        List<Integer> light = Collections.nCopies(holders.size(), 0);
        byLevels.put(light, List.of());
        for (int value = 0; value < histogram.heavyValues().size(); value++) {
            List<Integer> levels = new ArrayList<>();
            for (int holder = 0; holder < holders.size(); holder++) {
                double shares =
                        histogram.degree(value, holder)
                                / Math.max(1, sizes[holders.get(holder)] / workers);
                levels.add(
                        shares <= 1
                                ? 0
                                : (int) Math.ceil(StrictMath.log(shares) / StrictMath.log(factor)));
            }
            if (!levels.equals(light)) {
                byLevels.computeIfAbsent(levels, unused -> new ArrayList<>()).add(value);
            }
        }
        return List.copyOf(byLevels.values());
    }
}
