package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.core.shares.Shares;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * A HyperCube for measured data: its shares, its axes, and the load and balance that they promise.
 */
@Internal
public final class Grid {
    /** Output this uneven or less costs a grid nothing when grids are compared. */
    private static final double EVEN_ENOUGH = 1.15;

    /** The most dimensions, the most skewed first, that are each tried without any share. */
    private static final int MOST_TO_AVOID = 3;

    private final List<Histogram> histograms;
    private final List<int[]> dimensionsOfRelation;
    private final Cube cube;
    private final Map<Integer, Axis> axes = new TreeMap<>();
    private final double load;
    private final double imbalance;

    /**
     * Lays out a grid with given shares.
     *
     * @param splitters by dimension, the relation that splits its heavy values, where that is fixed
     */
    private Grid(
            List<Histogram> histograms,
            double[] sizes,
            int[] shares,
            Map<Integer, Integer> splitters,
            int workers) {
        this.histograms = histograms;
        this.dimensionsOfRelation = Dimension.ofRelations(dimensions(histograms), sizes.length);
        this.cube = new Cube(shares);
        for (int index = 0; index < histograms.size(); index++) {
            int share = shares[index];
            if (share > 1) {
                List<Integer> holders = histograms.get(index).dimension().holders();
                double[] costs =
                        holders.stream()
                                .mapToDouble(
                                        r ->
                                                (double) share
                                                        / cube.parts(dimensionsOfRelation.get(r)))
                                .toArray();
                axes.put(
                        index,
                        new Axis(
                                histograms.get(index),
                                share,
                                costs,
                                holders.indexOf(splitters.getOrDefault(index, -1))));
            }
        }
        load =
                Shares.load(dimensionsOfRelation, sizes, shares)
                        + axes.values().stream().mapToDouble(Axis::excessInput).sum();
        imbalance =
                axes.values().stream()
                        .mapToDouble(Axis::imbalance)
                        .reduce((double) workers / cube.cells(), (a, b) -> a * b);
    }

    /** The best grid: of the shares for even data, and those that avoid skewed dimensions. */
    public static Grid best(List<Histogram> histograms, double[] sizes, int workers) {
        int keys = histograms.size();
        List<int[]> ofRelations = Dimension.ofRelations(dimensions(histograms), sizes.length);
        double[] even = new double[keys + sizes.length];
        double[] skewed = new double[even.length];
        for (int index = 0; index < keys; index++) {
            even[index] = workers;
            skewed[index] =
                    Math.max(1, Math.min(workers, 1 / histograms.get(index).largestFraction()));
        }
        for (int relation = 0; relation < sizes.length; relation++) {
            skewed[keys + relation] = Math.max(1, sizes[relation]);
            even[keys + relation] =
                    ofRelations.get(relation).length == 1 ? skewed[keys + relation] : 1;
        }
        List<double[]> limits = new ArrayList<>(List.of(even));
        List<Integer> avoided =
                IntStream.range(0, keys)
                        .filter(index -> skewed[index] < workers)
                        .boxed()
                        .sorted(Comparator.comparingDouble(index -> skewed[index]))
                        .limit(MOST_TO_AVOID)
                        .toList();
        if (!avoided.isEmpty()) {
            double[] rowsOnly = skewed.clone();
            Arrays.setAll(
                    rowsOnly, index -> index < keys && skewed[index] < workers ? 1 : skewed[index]);
            limits.addAll(List.of(skewed, rowsOnly));
        }
        for (int index : avoided) {
            double[] without = skewed.clone();
            Arrays.fill(without, 0, keys, workers);
            without[index] = 1;
            limits.add(without);
        }
        return limits.stream()
                .map(own -> Shares.whole(ofRelations, even.length, sizes, own, workers))
                .map(shares -> new Grid(histograms, sizes, shares, Map.of(), workers))
                .min(
                        Comparator.comparingDouble(
                                grid ->
                                        grid.load
                                                * StrictMath.pow(
                                                        Math.max(1, grid.imbalance / EVEN_ENOUGH),
                                                        3)))
                .orElseThrow();
    }

    /**
     * A grid over the keys alone in which given relations split the heavy values. It has the shares
     * for relations of equal size, unless those for the true sizes promise less load.
     */
    public static Grid withSplitters(
            List<Histogram> histograms,
            double[] sizes,
            Map<Integer, Integer> splitters,
            int workers) {
        double[] equal = new double[sizes.length];
        Arrays.fill(equal, 1);
        return Stream.of(sizes, equal)
                .map(assumed -> keyShares(dimensions(histograms), assumed, workers))
                .map(shares -> new Grid(histograms, sizes, shares, splitters, workers))
                .min(Comparator.comparingDouble(Grid::load))
                .orElseThrow();
    }

    /** The load of the best grid for data without skew. */
    public static double evenLoad(List<Dimension> keys, double[] sizes, int workers) {
        List<int[]> ofRelations = Dimension.ofRelations(keys, sizes.length);
        return Shares.load(ofRelations, sizes, keyShares(keys, sizes, workers));
    }

    private static int[] keyShares(List<Dimension> keys, double[] sizes, int workers) {
        double[] limits = new double[keys.size() + sizes.length];
        Arrays.setAll(limits, index -> index < keys.size() ? workers : 1);
        return Shares.whole(
                Dimension.ofRelations(keys, sizes.length), limits.length, sizes, limits, workers);
    }

    /** The tuples that the busiest worker should receive. */
    public double load() {
        return load;
    }

    /** The busiest worker's output over the mean, if the dimensions are independent. */
    public double imbalance() {
        return imbalance;
    }

    /** Sends this worker's tuples of a relation to their cells. */
    public void send(Worker worker, int index, Relation relation, Relation placed) {
        int[] own = dimensionsOfRelation.get(index);
        int[] keys = Arrays.stream(own).filter(axes::containsKey).toArray();
        int turns = own[own.length - 1];
        Walk walk =
                new Walk(new Dispatch(worker.send(placed.table()), null), cube.copies(own), keys);
        SplittableRandom random =
                new SplittableRandom(Hashes.mix((long) index << 32 | worker.index()));
        int[] kept = relation.positions(placed.columns());
        int[] turn = {worker.index()};
        worker.read(relation.table())
                .forEach(
                        page -> {
                            for (int key = 0; key < keys.length; key++) {
                                Page values =
                                        page.select(
                                                relation.positions(
                                                        histograms
                                                                .get(keys[key])
                                                                .dimension()
                                                                .key()));
                                walk.coordinates[key] =
                                        Objects.requireNonNull(axes.get(keys[key]))
                                                .coordinates(values, index, random);
                            }
                            walk.dispatch.send(
                                    page.select(kept),
                                    () -> {
                                        for (int row = 0; row < page.rows(); row++) {
                                            turn[0] = (turn[0] + 1) % cube.share(turns);
                                            walk.visit(row, 0, turn[0] * cube.stride(turns));
                                        }
                                    });
                        });
    }

    private static List<Dimension> dimensions(List<Histogram> histograms) {
        return histograms.stream().map(Histogram::dimension).toList();
    }

    /** Visits every combination of a tuple's coordinates, and every copy of each. */
    private final class Walk {
        private final Dispatch dispatch;
        private final int[] copies;
        private final int[] keys;
        private final int[][][] coordinates;

        Walk(Dispatch dispatch, int[] copies, int[] keys) {
            this.dispatch = dispatch;
            this.copies = copies;
            this.keys = keys;
            this.coordinates = new int[keys.length][][];
        }

        void visit(int row, int key, int cell) {
            if (key == keys.length) {
                for (int copy : copies) {
                    dispatch.add(row, cell + copy);
                }
            } else {
                for (int coordinate : coordinates[key][row]) {
                    visit(row, key + 1, cell + coordinate * cube.stride(keys[key]));
                }
            }
        }
    }
}
