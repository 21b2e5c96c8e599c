package io.flinkmpc.algorithms;

import io.flinkmpc.algorithms.grid.Dimension;
import io.flinkmpc.algorithms.grid.ValueStatistics;
import io.flinkmpc.primitives.Relation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * The worst-case optimal line-3 join, with load O(IN/√p) under any skew (Hu and Yi, PODS 2016;
 * Koutris, Beame and Suciu; cited in section 4.3).
 *
 * <p>R1 is cut into about √p rows of equal size and R3 into as many columns: light values of B and
 * C are packed, and a heavy one takes as many rows or columns as its degree there asks. A tuple of
 * R2 goes to the cells where its two values meet. Few values are heavy, so few tuples of R2 are
 * copied both ways, once its duplicates are merged. The bound holds where R2 has no attribute of
 * its own.
 */
@Internal
public final class WorstCaseLine3 {
    private WorstCaseLine3() {}

    public static void join(
            Joins joins, Line3 line, List<Relation> inputs, Destination destination) {
        List<Relation> relations = new ArrayList<>(inputs);
        Relation middle = inputs.get(line.middle());
        relations.set(
                line.middle(), joins.sumBy(Copies.counted(joins, middle), middle.attributes()));
        ValueStatistics values = ValueStatistics.of(joins.plan(), relations);
        Map<Integer, Integer> splitters = new HashMap<>();
        for (Dimension dimension : values.dimensions()) {
            splitters.put(
                    splitters.size(),
                    dimension.holders().contains(line.first()) ? line.first() : line.last());
        }
        new HyperCube(joins, values, splitters)
                .join(relations, Copies.repeating(joins, destination));
    }
}
