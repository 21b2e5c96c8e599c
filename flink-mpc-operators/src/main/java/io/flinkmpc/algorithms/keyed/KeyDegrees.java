package io.flinkmpc.algorithms.keyed;

import io.flinkmpc.algorithms.placement.Standouts;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.local.hash.Pieces;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.pages.PageStore;
import io.flinkmpc.primitives.SumByKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/** The degrees of one owner's keys: each heavy key by itself, and the light ones together. */
@Internal
public final class KeyDegrees {
    /** The light keys of an owner are about this many or more, and so even out among owners. */
    private static final int LEAST_LIGHT_KEYS = 32;

    /** Fewer results than this at an owner are not worth spreading. */
    private static final double FEW_RESULTS = 1000;

    private final int sides;
    private final List<Heavy> heavy = new ArrayList<>();
    private final double[] matched;
    private double input;
    private double output;

    /** A key's hash, and its tuples on each side. */
    record Heavy(long hash, double[] degrees) {
        double input() {
            double sum = 0;
            for (double degree : degrees) {
                sum += degree;
            }
            return sum;
        }

        double output() {
            double product = 1;
            for (double degree : degrees) {
                product = RealSum.product(product, degree);
            }
            return product;
        }

        /** Whether it would go unnoticed at an owner with so many tuples and results. */
        boolean isLightBeside(double tuples, double results) {
            return input() <= tuples / LEAST_LIGHT_KEYS
                    && output() <= Math.max(results, FEW_RESULTS) / LEAST_LIGHT_KEYS;
        }

        Page write() {
            return new Page(1, Column.repeat(hash, 1)).with(Page.ofReals(degrees));
        }

        static Heavy read(Page rows, int row) {
            return new Heavy(rows.column(0).word(row), rows.reals(row, 1));
        }
    }

    /**
     * What an owner has beside its heavy keys.
     *
     * @param matched for each side, its tuples that are in some result, heavy or not
     * @param bytes for each side, the memory of the tuples that came to the owner
     * @param rows the number of those
     */
    record Light(
            int owner,
            double input,
            double output,
            double[] matched,
            double[] bytes,
            double[] rows) {
        static Light read(Page table, int row) {
            double[] all = table.reals(row, 0);
            int sides = (all.length - 3) / 3;
            return new Light(
                    (int) all[0],
                    all[1],
                    all[2],
                    Arrays.copyOfRange(all, 3, 3 + sides),
                    Arrays.copyOfRange(all, 3 + sides, 3 + 2 * sides),
                    Arrays.copyOfRange(all, 3 + 2 * sides, all.length));
        }

        Page write() {
            return Page.ofReals(
                    Stream.of(new double[] {owner, input, output}, matched, bytes, rows)
                            .flatMapToDouble(Arrays::stream)
                            .toArray());
        }
    }

    private KeyDegrees(int sides) {
        this.sides = sides;
        this.matched = new double[sides];
    }

    /** The columns of the table of heavy keys. */
    public static int heavyWidth(int sides) {
        return 1 + sides;
    }

    /** The columns of the table of light keys. */
    public static int lightWidth(int sides) {
        return 3 + 3 * sides;
    }

    /** Counts the tuples that came to an owner, and those that its marks stand for. */
    public static KeyDegrees count(List<PageStore> stores, List<int[]> keys, PageStore marks) {
        KeyDegrees degrees = new KeyDegrees(stores.size());
        degrees.input = stores.stream().mapToLong(PageStore::rows).sum();
        // Only keys of the smallest side can have results.
        List<Integer> order =
                IntStream.range(0, stores.size())
                        .boxed()
                        .sorted(Comparator.comparingLong(side -> stores.get(side).rows()))
                        .toList();
        List<Consumer<PageSink>> hashes = new ArrayList<>();
        for (int side : order) {
            hashes.add(
                    sink ->
                            stores.get(side)
                                    .forEach(page -> sink.add(hashesOf(page, keys.get(side)))));
        }
        long perKey = KeyTable.OVERHEAD + Long.BYTES * (1L + stores.size());
        if (stores.get(order.get(0)).rows() * perKey <= marks.workspace().budget()) {
            degrees.countPiece(order, hashes, marks);
        } else {
            degrees.countInPieces(order, hashes, marks);
        }
        degrees.keepTheHeaviest();
        return degrees;
    }

    /** One column with the hash of each tuple's key. */
    public static Page hashesOf(Page tuples, int[] key) {
        return new Page(tuples.rows(), Column.ofWords(SumByKey.hashes(tuples.select(key))));
    }

    /** The tuples of the light keys. */
    public double lightInput() {
        return input - heavy.stream().mapToDouble(Heavy::input).sum();
    }

    /** The results of the light keys. */
    public double lightOutput() {
        return output;
    }

    /** For each heavy key: its hash, then its degrees. */
    public Page heavyRows() {
        Page rows = new Page(heavyWidth(sides));
        heavy.forEach(key -> rows.addRow(key.write(), 0));
        return rows;
    }

    /** The owner's row in the table of light keys. */
    public Page lightRow(int owner, List<PageStore> stores) {
        return new Light(
                        owner,
                        lightInput(),
                        output,
                        matched,
                        stores.stream().mapToDouble(PageStore::footprint).toArray(),
                        stores.stream().mapToDouble(PageStore::rows).toArray())
                .write();
    }

    private void countInPieces(
            List<Integer> order, List<Consumer<PageSink>> hashes, PageStore marks) {
        List<PageStore> stores = new ArrayList<>();
        for (Consumer<PageSink> side : hashes) {
            stores.add(PageStore.of(marks.workspace(), 1, side));
        }
        stores.add(marks);
        Pieces.forEach(
                stores,
                Collections.nCopies(stores.size(), new int[] {0}),
                piece ->
                        countPiece(
                                order,
                                piece.subList(0, sides).stream()
                                        .<Consumer<PageSink>>map(store -> store::forEach)
                                        .toList(),
                                piece.get(sides)));
    }

    private void countPiece(List<Integer> order, List<Consumer<PageSink>> hashes, PageStore marks) {
        KeyTable keys = new KeyTable(1);
        marks.forEach(page -> keys.add(page.first(1)));
        long[][] degrees = new long[sides][keys.size()];
        int smallest = order.get(0);
        hashes.get(0)
                .accept(
                        page -> {
                            int[] numbers = keys.add(page);
                            if (degrees[smallest].length < keys.size()) {
                                degrees[smallest] =
                                        Arrays.copyOf(degrees[smallest], keys.size() * 3 / 2);
                            }
                            tally(numbers, degrees[smallest]);
                        });
        for (int at = 1; at < sides; at++) {
            long[] own = new long[keys.size()];
            hashes.get(at).accept(page -> tally(keys.find(page), own));
            degrees[order.get(at)] = own;
        }
        marks.forEach(
                page -> {
                    int[] numbers = keys.find(page.first(1));
                    for (int row = 0; row < numbers.length; row++) {
                        degrees[(int) page.column(1).word(row)][numbers[row]] +=
                                page.column(2).word(row);
                        input += page.column(2).word(row);
                    }
                });
        summarise(keys, degrees);
    }

    private static void tally(int[] numbers, long[] counts) {
        for (int number : numbers) {
            if (number >= 0) {
                counts[number]++;
            }
        }
    }

    private void summarise(KeyTable keys, long[][] degrees) {
        Standouts standouts = new Standouts(2, LEAST_LIGHT_KEYS, 1.0 / LEAST_LIGHT_KEYS);
        for (int key = 0; key < keys.size(); key++) {
            standouts.add(inputOf(degrees, key), outputOf(degrees, key));
        }
        long[] numbers = standouts.numbers();
        for (int key = 0, next = 0; key < keys.size(); key++) {
            double results = outputOf(degrees, key);
            for (int side = 0; side < sides && results > 0; side++) {
                matched[side] += degrees[side][key];
            }
            if (next < numbers.length && numbers[next] == key) {
                int number = (int) numbers[next++];
                double[] own = Arrays.stream(degrees).mapToDouble(side -> side[number]).toArray();
                heavy.add(new Heavy(keys.keys().column(0).word(key), own));
            } else {
                output += results;
            }
        }
    }

    private static double inputOf(long[][] degrees, int key) {
        double sum = 0;
        for (long[] side : degrees) {
            sum += side[key];
        }
        return sum;
    }

    private static double outputOf(long[][] degrees, int key) {
        double product = 1;
        for (long[] side : degrees) {
            product = RealSum.product(product, (double) side[key]);
        }
        return product;
    }

    /** A key that stood out in its piece, or among the keys with results, may still be light. */
    private void keepTheHeaviest() {
        double tuples = lightInput();
        double results = output;
        Predicate<Heavy> isLight = key -> key.isLightBeside(tuples, results);
        output += heavy.stream().filter(isLight).mapToDouble(Heavy::output).sum();
        heavy.removeIf(isLight);
    }
}
