package io.flinkmpc.algorithms.grid;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.shares.Shares;
import io.flinkmpc.local.JoinShape;
import io.flinkmpc.pages.Fanout;
import io.flinkmpc.pages.Hashes;
import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/**
 * A grid whose dimensions are output attributes, so that all results of a group arise in one cell.
 *
 * @param dimensions for each of some relations, the output attributes that are its own
 * @param shares the coordinates along each
 */
@Internal
public record GroupGrid(List<Dimension> dimensions, List<Integer> shares) implements Serializable {
    /** With fewer values than this for each coordinate, hashing fills the cells unevenly. */
    private static final int VALUES_PER_COORDINATE = 8;

    /**
     * The dimensions for some output attributes. A join key is none, as a hot value could crowd it.
     */
    public static List<Dimension> dimensions(Hypergraph graph, Collection<String> output) {
        return Dimension.over(
                graph, name -> output.contains(name) && graph.edgesWith(name).size() == 1);
    }

    /**
     * The grid in which a worker receives the fewest bytes.
     *
     * @param bytes the size of each relation
     * @param values the distinct values of a dimension
     */
    public static GroupGrid cheapest(
            List<Dimension> dimensions,
            double[] bytes,
            ToDoubleFunction<Dimension> values,
            int workers) {
        double[] limits =
                dimensions.stream()
                        .mapToDouble(values)
                        .map(count -> Math.max(1, Math.min(workers, count / VALUES_PER_COORDINATE)))
                        .toArray();
        int[] shares =
                Shares.whole(
                        ofRelations(dimensions, bytes.length),
                        limits.length,
                        bytes,
                        limits,
                        workers);
        return new GroupGrid(dimensions, Arrays.stream(shares).boxed().toList());
    }

    /** The tuples that a cell receives of relations with so many. */
    public double load(double[] rows) {
        return Shares.load(ofRelations(dimensions, rows.length), rows, sharesAsArray());
    }

    /** The cells that get each tuple of a relation. */
    public int copies(int relation) {
        return cube().copies(along(dimensions, relation)).length;
    }

    /** A sink that sends the tuples of a relation, which have these columns, to their cells. */
    public PageSink ofTuples(int relation, List<Label> columns, Fanout workers) {
        return router(along(dimensions, relation), columns, workers);
    }

    /** A sink that sends rows with all output attributes to the cells of their groups. */
    public PageSink ofGroups(List<Label> columns, Fanout workers) {
        return router(IntStream.range(0, dimensions.size()).toArray(), columns, workers);
    }

    /** Such as {@code a 4 × 4 grid over [a], [c]}. */
    public String describe() {
        return shares.stream().map(String::valueOf).collect(Collectors.joining(" × ", "a ", ""))
                + " grid over "
                + dimensions.stream()
                        .map(dimension -> dimension.key().toString())
                        .collect(Collectors.joining(", "));
    }

    private PageSink router(int[] own, List<Label> columns, Fanout workers) {
        Cube cube = cube();
        int[] copies = cube.copies(own);
        return page -> {
            int[] cells = new int[page.rows()];
            for (int index : own) {
                Dimension dimension = dimensions.get(index);
                Page values = page.select(JoinShape.keyPositions(columns, dimension.key()));
                int[] coordinates = Hashes.buckets(values, dimension.seed(), cube.share(index));
                Arrays.setAll(cells, row -> cells[row] + coordinates[row] * cube.stride(index));
            }
            int[] targets = new int[cells.length];
            for (int copy : copies) {
                Arrays.setAll(targets, row -> cells[row] + copy);
                workers.send(page, targets);
            }
        };
    }

    private Cube cube() {
        return new Cube(sharesAsArray());
    }

    private int[] sharesAsArray() {
        return shares.stream().mapToInt(Integer::intValue).toArray();
    }

    private static List<int[]> ofRelations(List<Dimension> dimensions, int relations) {
        return IntStream.range(0, relations).mapToObj(own -> along(dimensions, own)).toList();
    }

    private static int[] along(List<Dimension> dimensions, int relation) {
        return IntStream.range(0, dimensions.size())
                .filter(index -> dimensions.get(index).holders().contains(relation))
                .toArray();
    }
}
