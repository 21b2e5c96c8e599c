package io.flinkmpc.algorithms.grid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.flink.annotation.Internal;

/** Cells as a grid with a whole share for each dimension. */
@Internal
public final class Cube {
    private final int[] shares;
    private final int[] strides;
    private final int cells;

    public Cube(int[] shares) {
        this.shares = shares;
        this.strides = new int[shares.length];
        int count = 1;
        for (int dimension = 0; dimension < shares.length; dimension++) {
            strides[dimension] = count;
            count *= shares[dimension];
        }
        this.cells = count;
    }

    public int cells() {
        return cells;
    }

    public int share(int dimension) {
        return shares[dimension];
    }

    /** What one step along a dimension adds to a cell's number. */
    public int stride(int dimension) {
        return strides[dimension];
    }

    /** The parts that a relation with these dimensions is cut into. */
    int parts(int[] own) {
        return Arrays.stream(own).map(this::share).reduce(1, (left, right) -> left * right);
    }

    /** The cells at coordinate 0 of some dimensions: the offsets of the copies of a tuple. */
    public int[] copies(int[] own) {
        return IntStream.range(0, cells)
                .filter(
                        cell ->
                                Arrays.stream(own)
                                        .allMatch(
                                                dimension ->
                                                        cell
                                                                        / strides[dimension]
                                                                        % shares[dimension]
                                                                == 0))
                .toArray();
    }
}
