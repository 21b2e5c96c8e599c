package io.flinkmpc.core.bounds;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The degrees of the values of some attributes x, in bins of values with equal degrees. For no
 * attributes there is one bin of one value, whose degrees are the relations' sizes.
 */
public record DegreeTable(Set<String> attributes, List<Bin> bins) {

    /**
     * Values of x that share their degrees.
     *
     * @param values how many there are
     * @param degrees for each relation, its tuples that agree with one such value
     */
    public record Bin(double values, List<Double> degrees) {
        public Bin {
            degrees = List.copyOf(degrees);
        }

        public static Bin of(double values, double... degrees) {
            return new Bin(values, Arrays.stream(degrees).boxed().toList());
        }
    }

    public DegreeTable {
        attributes = Collections.unmodifiableSet(new LinkedHashSet<>(attributes));
        bins = List.copyOf(bins);
    }

    /** The table for no attributes. */
    public static DegreeTable ofSizes(double... sizes) {
        return new DegreeTable(Set.of(), List.of(Bin.of(1, sizes)));
    }
}
