package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.local.aggregation.ResultDraws;
import io.flinkmpc.local.grouping.Combiner;
import io.flinkmpc.local.grouping.RealSum;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import org.apache.flink.annotation.Internal;

/**
 * Tries grids for an acyclic join before the job, in a process that holds the hashes of all its
 * keys. Random results show where the output would arise, so they reveal combinations of keys that
 * samples of single relations cannot.
 */
@Internal
public final class Rehearsal {
    /** So many results for each worker show its output to within a tenth. */
    private static final int DRAWS_FOR_A_WORKER = 1000;

    private static final int LEAST_DRAWS = 16_000;

    /**
     * About the most bytes that a drawn tuple takes for each of its keys, with the sums by value.
     */
    private static final int BYTES_OF_A_DRAW = 128;

    /** A job places some tuples at random, so each grid is tried with so many different lots. */
    private static final int TRIALS = 32;

    private final Hypergraph keys;
    private final List<Dimension> dimensions;
    private final double results;

    /** For each relation, its row in each drawn result. */
    private final int[][] rows;

    private final List<Page> ofResults = new ArrayList<>();
    private final List<Sample> ofTuples = new ArrayList<>();
    private final List<Histogram.Bars> bars;
    private final double[] sizes;
    private final double[] widths;
    private final int workers;

    /**
     * Counts the join, and draws results and tuples.
     *
     * @param keys the join attributes of each relation
     * @param hashes for each relation, a column of hashes for each of those; none is empty
     * @param widths the bytes of a tuple of each relation
     */
    public Rehearsal(Hypergraph keys, List<Page> hashes, double[] widths, int workers) {
        int draws = draws(workers);
        this.widths = widths;
        SplittableRandom random = new SplittableRandom(0);
        ResultDraws join = ResultDraws.of(keys, hashes);
        this.keys = keys;
        this.dimensions = Dimension.of(keys);
        this.results = join.results();
        this.rows = join.draw(draws, random);
        this.sizes = hashes.stream().mapToDouble(Page::rows).toArray();
        this.workers = workers;
        Reservoir.Size size = new Reservoir.Size(1, 0, draws);
        for (Page relation : hashes) {
            int[] own = rows[ofResults.size()];
            ofResults.add(relation.gather(own, own.length));
            Reservoir reservoir = new Reservoir(relation.width(), random, size, Long.MAX_VALUE);
            reservoir.add(relation);
            ofTuples.add(reservoir.sample(size));
        }
        this.bars = dimensions.stream().map(this::bars).toList();
    }

    /** About the heap that it takes for so many tuples. */
    public static double bytes(Hypergraph keys, double tuples, int workers) {
        double columns = keys.edges().stream().mapToInt(List::size).sum();
        return tuples * ResultDraws.BYTES_OF_A_TUPLE + columns * draws(workers) * BYTES_OF_A_DRAW;
    }

    /** OUT. */
    public double results() {
        return results;
    }

    /** Some grids, the cheapest first: those that a job would find, and finer ones. */
    public List<Grid> grids() {
        List<Histogram> histograms = bars.stream().map(Histogram.Bars::histogram).toList();
        List<Grid> grids = new ArrayList<>();
        for (Grid found : new GridSearch(histograms, sizes, workers).ranked(widths)) {
            if (grids.stream()
                    .noneMatch(
                            other ->
                                    Arrays.equals(
                                            other.blueprint().shares, found.blueprint().shares))) {
                Blueprint finer = found.blueprint().finer();
                grids.addAll(
                        List.of(
                                found,
                                new Grid(histograms, finer),
                                new Grid(histograms, finer.finer())));
            }
        }
        grids.sort(Comparator.comparingDouble(Grid::bytes));
        return grids;
    }

    /** Tries one of the {@link #grids}. */
    public RehearsedGrid of(Grid grid) {
        return new RehearsedGrid(bars, grid, results, mostResults(grid));
    }

    private static int draws(int workers) {
        return Math.max(LEAST_DRAWS, DRAWS_FOR_A_WORKER * workers);
    }

    private Histogram.Bars bars(Dimension dimension) {
        int keyWidth = dimension.key().size();
        Page values = new Page(keyWidth + SampledValue.width(dimension));
        PageSink sums =
                new Combiner(
                        keyWidth,
                        Collections.nCopies(SampledValue.width(dimension), RealSum.INSTANCE),
                        Long.MAX_VALUE,
                        page -> values.addRange(page, 0, page.rows()));
        BiConsumer<Integer, Sample> add =
                (holder, sample) ->
                        sums.add(
                                keyOf(dimension, holder, sample.tuples())
                                        .with(SampledValue.terms(dimension, holder, sample)));
        for (int holder : dimension.holders()) {
            // A tuple weighs as one result, so a value that no draw has met is not taken to be
            // unweighed.
            Sample own = ofTuples.get(holder);
            add.accept(holder, new Sample(own.tuples(), own.counts(), own.counts()));
        }
        int first = dimension.holders().get(0);
        int draws = rows[first].length;
        Column weights = Column.repeat(Double.doubleToRawLongBits(results / draws), draws);
        add.accept(first, new Sample(ofResults.get(first), Column.repeat(0, draws), weights));
        sums.flush();
        return new Histogram.Bars(dimension, values, Histogram.bucketsFor(workers));
    }

    /** The results of the busiest worker, in the worst of the trials. */
    private double mostResults(Grid grid) {
        List<Page> values =
                dimensions.stream()
                        .map(
                                one ->
                                        keyOf(
                                                one,
                                                one.holders().get(0),
                                                ofResults.get(one.holders().get(0))))
                        .toList();
        Lots.Placing cells = grid.ofResults(values);
        int most = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            Lots lots = new Lots(rows, trial);
            int[] drawn = new int[workers];
            for (int result = 0; result < rows[0].length; result++) {
                most = Math.max(most, ++drawn[cells.of(lots, result)]);
            }
        }
        return results * most / Math.max(1, rows[0].length);
    }

    private Page keyOf(Dimension dimension, int holder, Page tuples) {
        return tuples.select(JoinShape.positions(keys.edge(holder), dimension.key()));
    }
}
