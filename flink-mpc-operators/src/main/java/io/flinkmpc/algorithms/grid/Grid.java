package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.core.shares.Shares;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Worker;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.apache.flink.annotation.Internal;

/**
 * A HyperCube for measured data: its shares, its axes, and the load and balance that they promise.
 */
@Internal
public final class Grid {
    private final List<Histogram> histograms;
    private final List<int[]> dimensionsOfRelation;
    private final Cube cube;
    private final Map<Integer, Axis> axes = new TreeMap<>();
    private final double load;
    private final double bytes;
    private final double imbalance;

    /**
     * Lays out a grid with given shares.
     *
     * @param splitters by dimension, the relation that splits its heavy values, where that is fixed
     */
    Grid(
            List<Histogram> histograms,
            double[] sizes,
            double[] widths,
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
                                                widths[r]
                                                        * share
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
        double[] volumes = new double[sizes.length];
        Arrays.setAll(volumes, relation -> sizes[relation] * widths[relation]);
        double evenBytes = Shares.load(dimensionsOfRelation, volumes, shares);
        bytes = evenBytes + axes.values().stream().mapToDouble(Axis::excessInput).sum();
        load =
                evenBytes == 0
                        ? 0
                        : Shares.load(dimensionsOfRelation, sizes, shares) * bytes / evenBytes;
        imbalance =
                axes.values().stream()
                        .mapToDouble(Axis::imbalance)
                        .reduce((double) workers / cube.cells(), (a, b) -> a * b);
    }

    /** The bytes that the busiest worker should receive. */
    public double bytes() {
        return bytes;
    }

    /** The parts that a relation is cut into. */
    public int parts(int relation) {
        return cube.parts(dimensionsOfRelation.get(relation));
    }

    /** The attributes along which a relation is cut. */
    public List<String> cutAlong(int relation) {
        return Arrays.stream(dimensionsOfRelation.get(relation))
                .filter(axes::containsKey)
                .boxed()
                .flatMap(key -> histograms.get(key).dimension().key().stream())
                .toList();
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
                                                relation.keyPositions(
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

    static List<Dimension> dimensions(List<Histogram> histograms) {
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
