package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.local.grouping.RealSum;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The statistics of a sub-instance: |Q(R, S)| for every subset S of its relations, and its weight,
 * the results of the whole query that it takes part in.
 */
final class Profile {
    /** The weight, then the size for each non-empty subset by its bit mask. */
    private final double[] values;

    /** The largest size among the subsets of k relations, by k. */
    private final double[] largest;

    Profile(double[] values) {
        this.values = values;
        this.largest = new double[Integer.numberOfTrailingZeros(values.length) + 1];
        for (int subset = 1; subset < values.length; subset++) {
            int count = Integer.bitCount(subset);
            largest[count] = Math.max(largest[count], values[subset]);
        }
    }

    /**
     * Extends the sizes of a product by one more component.
     *
     * @param values the sizes so far, at indexes from 1 below {@code length}
     * @param size the size of each non-empty subset of the component, by its mask
     */
    static void multiply(double[] values, int length, int subsets, IntToDoubleFunction size) {
        for (int subset = 1; subset < subsets; subset++) {
            double factor = size.applyAsDouble(subset);
            values[subset * length] = factor;
            for (int before = 1; before < length; before++) {
                values[subset * length + before] = RealSum.product(values[before], factor);
            }
        }
    }

    static Profile product(List<Profile> components) {
        double[] values =
                new double
                        [components.stream()
                                .mapToInt(c -> c.values.length)
                                .reduce(1, (a, b) -> a * b)];
        int length = 1;
        for (Profile component : components) {
            multiply(values, length, component.values.length, subset -> component.values[subset]);
            length *= component.values.length;
        }
        values[0] = values[length - 1];
        return new Profile(values);
    }

    static Profile sum(int relations, List<Profile> parts) {
        double[] values = new double[1 << relations];
        parts.forEach(part -> Arrays.setAll(values, index -> values[index] + part.values[index]));
        return new Profile(values);
    }

    /**
     * The component of a product that has {@code count} relations from the one at {@code first}.
     */
    Profile component(int first, int count) {
        double[] own = new double[1 << count];
        Arrays.setAll(own, subset -> values[subset << first]);
        return new Profile(own);
    }

    /** One of {@code count} equal parts of what remains without {@code taken}. */
    Profile remainder(Profile taken, int count) {
        double[] rest = new double[values.length];
        Arrays.setAll(rest, index -> Math.max(0, values[index] - taken.values[index]) / count);
        return new Profile(rest);
    }

    double weight() {
        return values[0];
    }

    double input() {
        double input = 0;
        for (int single = 1; single < values.length; single <<= 1) {
            input += values[single];
        }
        return input;
    }

    double results() {
        return values[values.length - 1];
    }

    /** L_instance on some servers. */
    double instanceBound(int servers) {
        return IntStream.range(1, largest.length)
                .mapToDouble(k -> StrictMath.pow(largest[k] / servers, 1.0 / k))
                .max()
                .orElse(0);
    }

    /** The least load on some servers: L_instance, counting the tuples of all k relations. */
    double load(double servers) {
        double load = input() / servers;
        for (int k = 2; k < largest.length; k++) {
            load = Math.max(load, k * StrictMath.pow(largest[k] / servers, 1.0 / k));
        }
        return load;
    }

    /** The paper's p_a, the servers that a load takes: the inverse of {@link #load}. */
    double servers(double load) {
        double servers = input() / load;
        for (int k = 2; k < largest.length; k++) {
            servers = Math.max(servers, largest[k] * StrictMath.pow(k / load, k));
        }
        return servers;
    }
}
