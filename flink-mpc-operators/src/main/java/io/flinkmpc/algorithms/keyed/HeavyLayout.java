package io.flinkmpc.algorithms.keyed;

import io.flinkmpc.algorithms.grid.Cube;
import io.flinkmpc.algorithms.placement.Dispatch;
import io.flinkmpc.algorithms.placement.Packing;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * Where the heavy keys of a join go. Each is a Cartesian product, and gets a grid of as many cells
 * as its input and output ask for. The cells fill the room that the light keys leave.
 */
@Internal
public final class HeavyLayout {
    /** Smaller cells pack more evenly, and copy more. */
    private static final double[] CELLS_PER_WORKER = {1, 0.85, 1.25, 1.5, 2, 3, 4, 8};

    private final int sides;

    private final KeyTable numbers = new KeyTable(1);
    private final List<KeyDegrees.Heavy> keys;
    private final List<KeyDegrees.Light> owners;
    private final double[] widths;
    private final double[] lightInputs;
    private final double[] lightOutputs;
    private final double input;
    private final double output;
    private final Cells cells;

    /** The grid and the first cell of each key, and the worker of each cell. */
    private record Cells(List<Cube> grids, int[] first, int[] workers, double cost) {}

    /** Takes the rows that all owners have broadcast, and drops heavy keys that dangle. */
    public HeavyLayout(Page heavyRows, Page lightRows, int workers) {
        sides = heavyRows.width() - 1;
        numbers.add(heavyRows.first(1));
        keys =
                IntStream.range(0, heavyRows.rows())
                        .mapToObj(row -> KeyDegrees.Heavy.read(heavyRows, row))
                        .toList();
        owners =
                IntStream.range(0, lightRows.rows())
                        .mapToObj(row -> KeyDegrees.Light.read(lightRows, row))
                        .toList();
        widths = new double[sides];
        Arrays.setAll(
                widths,
                side ->
                        (1 + total(owner -> owner.bytes()[side]))
                                / (1 + total(owner -> owner.rows()[side])));
        lightInputs = new double[workers];
        lightOutputs = new double[workers];
        for (KeyDegrees.Light owner : owners) {
            lightInputs[owner.owner()] = owner.input();
            lightOutputs[owner.owner()] = owner.output();
        }
        input =
                total(KeyDegrees.Light::input)
                        + keys.stream()
                                .filter(key -> !dangles(key))
                                .mapToDouble(KeyDegrees.Heavy::input)
                                .sum();
        output =
                total(KeyDegrees.Light::output)
                        + keys.stream().mapToDouble(KeyDegrees.Heavy::output).sum();

        Cells best = divide(workers);
        for (int index = 1; index < CELLS_PER_WORKER.length && !keys.isEmpty(); index++) {
            Cells other = divide(workers * CELLS_PER_WORKER[index]);
            best = other.cost < Packing.CLEAR_GAIN * best.cost ? other : best;
        }
        cells = best;
    }

    /** The number of relations that meet on the key. */
    public int sides() {
        return sides;
    }

    /** The sizes of each side without dangling tuples, and of the whole join, by their sides. */
    public Map<List<Integer>, Double> subJoinSizes() {
        Map<List<Integer>, Double> sizes = new HashMap<>();
        IntStream.range(0, sides)
                .forEach(side -> sizes.put(List.of(side), total(owner -> owner.matched()[side])));
        sizes.put(IntStream.range(0, sides).boxed().toList(), output);
        return sizes;
    }

    /**
     * A sink for one side's tuples. It sends those of heavy keys to their cells, each followed by
     * its cell, and the others to the owners of their keys.
     */
    public PageSink router(int side, int[] key, int firstTurn, Fanout toCells, Fanout toOwners) {
        Dispatch dispatch = new Dispatch(toCells, cells.workers);
        int[] turns = new int[keys.size()];
        Arrays.fill(turns, firstTurn);
        int[][] copies = new int[keys.size()][];
        return page -> {
            Page hashes = KeyDegrees.hashesOf(page, key);
            int[] found = numbers.find(hashes);
            int[] targets = new int[found.length];
            Arrays.setAll(
                    targets,
                    row ->
                            found[row] < 0
                                    ? Hashes.bucket(hashes.column(0).word(row), lightInputs.length)
                                    : -1);
            toOwners.send(page, targets);
            dispatch.send(
                    page,
                    () -> {
                        for (int row = 0; row < found.length; row++) {
                            if (found[row] >= 0) {
                                sendToCells(dispatch, row, found[row], side, turns, copies);
                            }
                        }
                    });
        };
    }

    private void sendToCells(
            Dispatch dispatch, int row, int key, int side, int[] turns, int[][] copies) {
        Cube grid = cells.grids.get(key);
        if (copies[key] == null) {
            copies[key] = dangles(keys.get(key)) ? new int[0] : grid.copies(new int[] {side});
        }
        turns[key] = (turns[key] + 1) % grid.share(side);
        int origin = cells.first[key] + turns[key] * grid.stride(side);
        for (int copy : copies[key]) {
            dispatch.add(row, origin + copy);
        }
    }

    private Cells divide(double servers) {
        List<Cube> grids = new ArrayList<>();
        int[] first = new int[keys.size()];
        List<Packing.Item> items = new ArrayList<>();
        for (KeyDegrees.Heavy key : keys) {
            boolean dangles = dangles(key);
            double part =
                    dangles ? 0 : Math.max(key.input() / input, key.output() / Math.max(1, output));
            Cube grid = gridOf(key.degrees(), (int) Math.round(servers * part));
            first[grids.size()] = items.size();
            grids.add(grid);
            double tuples =
                    IntStream.range(0, sides)
                            .mapToDouble(side -> key.degrees()[side] / grid.share(side))
                            .sum();
            if (!dangles) {
                items.addAll(
                        Collections.nCopies(
                                grid.cells(), new Packing.Item(tuples, fullestCell(key, grid), 1)));
            }
        }
        Packing packing = new Packing(items, lightInputs, lightOutputs);
        int[] workers = new int[items.size()];
        Arrays.setAll(workers, cell -> packing.binsOf(cell)[0]);
        return new Cells(grids, first, workers, packing.cost());
    }

    private static boolean dangles(KeyDegrees.Heavy key) {
        return key.output() == 0;
    }

    /** The results of a cell where a side's tuples do not divide evenly. */
    private double fullestCell(KeyDegrees.Heavy key, Cube grid) {
        return IntStream.range(0, sides)
                .mapToDouble(side -> Math.ceil(key.degrees()[side] / grid.share(side)))
                .reduce(1, RealSum::product);
    }

    /** Cuts the side with the most bytes in a cell once more, while the cells allow it. */
    private Cube gridOf(double[] degrees, int mostCells) {
        int[] shares = new int[sides];
        Arrays.fill(shares, 1);
        long count = 1;
        while (true) {
            int best = -1;
            double most = 0;
            for (int side = 0; side < sides; side++) {
                double bytes = widths[side] * degrees[side] / shares[side];
                boolean fits =
                        shares[side] < degrees[side]
                                && count / shares[side] * (shares[side] + 1) <= mostCells;
                if (fits && bytes > most) {
                    best = side;
                    most = bytes;
                }
            }
            if (best < 0) {
                return new Cube(shares);
            }
            count = count / shares[best] * ++shares[best];
        }
    }

    private double total(ToDoubleFunction<KeyDegrees.Light> measure) {
        return owners.stream().mapToDouble(measure).sum();
    }
}
