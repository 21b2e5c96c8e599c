package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.core.shares.Shares;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Sender;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.flink.annotation.Internal;

/**
 * A HyperCube for measured data: its shares, its axes, and the load and balance that they predict.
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
     * Lays out a grid.
     *
     * @param sizes the tuples of each relation
     * @param widths the bytes of one tuple of each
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

    /** Over all axes, the sum of what the heaviest value has of a coordinate's even output. */
    public double heaviestValues() {
        return axes.keySet().stream()
                .mapToDouble(key -> histograms.get(key).largestPartOfOutput() * cube.share(key))
                .sum();
    }

    /** Sends this worker's tuples of a relation to their cells. */
    public void send(Worker worker, int index, Relation relation, Relation placed) {
        worker.read(relation.table()).forEach(router(worker, index, relation, placed));
    }

    private PageSink router(Sender sender, int index, Relation relation, Relation placed) {
        int[] kept = relation.positions(placed.columns());
        List<Function<Page, int[][]>> coordinates = new ArrayList<>();
        SplittableRandom random =
                new SplittableRandom(Hashes.mix((long) index << 32 | sender.index()));
        int[] own = dimensionsOfRelation.get(index);
        int[] keys = Arrays.stream(own).filter(axes::containsKey).toArray();
        for (int key : keys) {
            int[] positions = relation.keyPositions(histograms.get(key).dimension().key());
            Axis axis = Objects.requireNonNull(axes.get(key));
            coordinates.add(page -> axis.coordinates(page.select(positions), index, random));
        }
        int rows = own[own.length - 1];
        Turns turns = new Turns(cube.share(rows), sender.index(), random.split());
        Walk walk =
                new Walk(new Dispatch(sender.send(placed.table()), null), cube.copies(own), keys);
        return page -> {
            Arrays.setAll(walk.coordinates, key -> coordinates.get(key).apply(page));
            walk.dispatch.send(
                    page.select(kept),
                    () -> {
                        for (int row = 0; row < page.rows(); row++) {
                            walk.visit(row, 0, turns.next() * cube.stride(rows));
                        }
                    });
        };
    }

    static List<Dimension> dimensions(List<Histogram> histograms) {
        return histograms.stream().map(Histogram::dimension).toList();
    }

    /**
     * Spreads tuples round-robin along a relation's own dimension. Each lap gives every coordinate
     * one tuple, and starts at a random one: else keys that repeat with the lap would all share a
     * coordinate.
     */
    private static final class Turns {
        private final int share;
        private final SplittableRandom random;
        private int last;
        private int left;

        Turns(int share, int sender, SplittableRandom random) {
            this.share = share;
            this.random = random;
            this.last = sender % share;
            this.left = share;
        }

        int next() {
            if (share == 1) {
                return 0;
            }
            if (left == 0) {
                last = random.nextInt(share);
                left = share;
            }
            left--;
            last = (last + 1) % share;
            return last;
        }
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
