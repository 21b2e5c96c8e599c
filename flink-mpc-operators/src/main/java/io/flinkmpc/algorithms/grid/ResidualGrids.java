package io.flinkmpc.algorithms.grid;

import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.algorithms.placement.Packing;
import io.flinkmpc.core.shares.Shares;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * One HyperCube for each combination of degree bins that has tuples in every relation (Hu and Yi,
 * section 3.1). A heavy attribute can take no more coordinates than its bin has values, which
 * leaves the residual query to the other dimensions. Shares come from the linear program whose dual
 * is the fractional edge packing, and servers are given so that all grids have the same load.
 */
@Internal
public final class ResidualGrids {
    /** A combination's relation sizes, the limits of its shares, and its load on 2^i servers. */
    private record Residual(int combination, double[] sizes, double[] limits, double[] loads) {}

    /** A combination's grid, whose cells are numbered from {@code first}. */
    private record Placed(int combination, Cube cube, int first) {}

    private static final int BISECTIONS = 30;

    private final DegreeBins bins;
    private final Cube combinations;
    private final List<int[]> dimensionsOfRelation;
    private final List<Placed> grids = new ArrayList<>();
    private final int[] workerOfCell;

    /** {@code counts} has the tuples of each relation by {@link DegreeBins#classes class}. */
    public ResidualGrids(DegreeBins bins, List<Map<Integer, Double>> counts, int workers) {
        this.bins = bins;
        combinations = bins.combinations();
        dimensionsOfRelation = Dimension.ofRelations(bins.dimensions(), counts.size());
        List<Residual> residuals = new ArrayList<>();
        for (int index = 0; index < combinations.cells(); index++) {
            int combination = index;
            double[] sizes = new double[counts.size()];
            Arrays.setAll(
                    sizes,
                    relation ->
                            counts.get(relation).getOrDefault(classOf(combination, relation), 0.0));
            if (Arrays.stream(sizes).allMatch(size -> size > 0)) {
                residuals.add(residual(combination, sizes, workers));
            }
        }
        double load = commonLoad(residuals, workers);
        List<Packing.Item> cells = new ArrayList<>();
        for (Residual residual : residuals) {
            int[] shares =
                    wholeShares(
                            residual,
                            (int)
                                    Math.max(
                                            1,
                                            Math.min(
                                                    workers, Math.round(servers(residual, load)))));
            Cube cube = new Cube(shares);
            grids.add(new Placed(residual.combination, cube, cells.size()));
            cells.addAll(
                    Collections.nCopies(
                            cube.cells(),
                            new Packing.Item(
                                    Shares.load(dimensionsOfRelation, residual.sizes, shares),
                                    0,
                                    1)));
        }
        Packing packing = new Packing(cells, workers);
        workerOfCell =
                IntStream.range(0, cells.size()).map(cell -> packing.binsOf(cell)[0]).toArray();
    }

    /**
     * Sends this worker's tuples of a relation to their cells in every grid that has their bins.
     */
    public void send(Worker worker, int index, Relation relation, Relation placed) {
        int[] own = dimensionsOfRelation.get(index);
        Dispatch dispatch = new Dispatch(worker.send(placed.table()), workerOfCell);
        Map<Integer, List<Placed>> byClass =
                grids.stream()
                        .collect(Collectors.groupingBy(grid -> classOf(grid.combination, index)));
        Map<Integer, int[]> copies = new HashMap<>();
        SplittableRandom random =
                new SplittableRandom(Hashes.mix((long) index << 32 | worker.index()));
        worker.read(relation.table())
                .forEach(
                        page -> {
                            int[] classes = bins.classes(index, relation, page);
                            int[][] places = new int[own.length][];
                            Arrays.setAll(
                                    places,
                                    i ->
                                            i < own.length - 1
                                                    ? bins.places(own[i], relation, page)
                                                    : random.ints(page.rows(), 0, Integer.MAX_VALUE)
                                                            .toArray());
                            dispatch.send(
                                    page.select(relation.positions(relation.payload())),
                                    () -> {
                                        for (int row = 0; row < classes.length; row++) {
                                            for (Placed grid :
                                                    byClass.getOrDefault(classes[row], List.of())) {
                                                int cell = cellOf(grid, own, places, row);
                                                for (int copy :
                                                        copies.computeIfAbsent(
                                                                grid.combination,
                                                                unused -> grid.cube.copies(own))) {
                                                    dispatch.add(row, cell + copy);
                                                }
                                            }
                                        }
                                    });
                        });
    }

    private static int cellOf(Placed grid, int[] own, int[][] places, int row) {
        int cell = grid.first;
        for (int index = 0; index < own.length; index++) {
            cell += places[index][row] % grid.cube.share(own[index]) * grid.cube.stride(own[index]);
        }
        return cell;
    }

    private int bin(int combination, int dimension) {
        return combination / combinations.stride(dimension) % combinations.share(dimension);
    }

    private int classOf(int combination, int relation) {
        int[] own = dimensionsOfRelation.get(relation);
        return Arrays.stream(own, 0, own.length - 1)
                .map(dimension -> bin(combination, dimension) * combinations.stride(dimension))
                .sum();
    }

    private Residual residual(int combination, double[] sizes, int workers) {
        int keys = bins.dimensions().size();
        double[] limits = new double[keys + sizes.length];
        for (int dimension = 0; dimension < keys; dimension++) {
            int bin = bin(combination, dimension);
            limits[dimension] = bin == 0 ? workers : bins.values(dimension, bin);
        }
        System.arraycopy(sizes, 0, limits, keys, sizes.length);
        double[] loads = new double[33 - Integer.numberOfLeadingZeros(workers - 1)];
        for (int power = 0; power < loads.length; power++) {
            double[] shares =
                    Shares.fractional(
                            dimensionsOfRelation, limits.length, sizes, limits, 1 << power);
            loads[power] =
                    IntStream.range(0, sizes.length)
                            .mapToDouble(
                                    r ->
                                            sizes[r]
                                                    / Arrays.stream(dimensionsOfRelation.get(r))
                                                            .mapToDouble(d -> shares[d])
                                                            .reduce(1, (a, b) -> a * b))
                            .max()
                            .orElse(0);
        }
        return new Residual(combination, sizes, limits, loads);
    }

    /**
     * The servers that a residual query needs for a load; loads follow a power law between samples.
     */
    private static double servers(Residual residual, double load) {
        double[] loads = residual.loads;
        if (load >= loads[0]) {
            return loads[0] / load;
        }
        for (int power = 1; power < loads.length; power++) {
            if (load >= loads[power]) {
                return StrictMath.pow(
                        2,
                        power
                                - StrictMath.log(load / loads[power])
                                        / StrictMath.log(loads[power - 1] / loads[power]));
            }
        }
        return 1 << loads.length;
    }

    private static double commonLoad(List<Residual> residuals, int workers) {
        double low = 0.5;
        double high = 1 + residuals.stream().mapToDouble(residual -> residual.loads[0]).sum();
        for (int step = 0; step < BISECTIONS; step++) {
            double load = Math.sqrt(low * high);
            if (residuals.stream().mapToDouble(residual -> servers(residual, load)).sum()
                    > workers) {
                low = load;
            } else {
                high = load;
            }
        }
        return high;
    }

    /** The best whole shares that stay within twice the fractional ones, rounded up. */
    private int[] wholeShares(Residual residual, int servers) {
        double[] limits =
                Shares.fractional(
                        dimensionsOfRelation,
                        residual.limits.length,
                        residual.sizes,
                        residual.limits,
                        servers);
        Arrays.setAll(
                limits,
                dimension ->
                        Math.min(residual.limits[dimension], 2 * Math.ceil(limits[dimension])));
        return Shares.whole(dimensionsOfRelation, limits.length, residual.sizes, limits, servers);
    }
}
