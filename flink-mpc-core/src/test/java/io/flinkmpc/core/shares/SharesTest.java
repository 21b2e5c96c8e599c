package io.flinkmpc.core.shares;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharesTest {
    private static final List<int[]> TRIANGLE =
            List.of(new int[] {0, 1}, new int[] {1, 2}, new int[] {0, 2});

    @ParameterizedTest
    @CsvSource({"1, 1 1 1", "7, 1 2 3", "60, 3 4 5", "64, 4 4 4", "1000, 10 10 10"})
    void cutsATriangleEvenly(int p, String expected) {
        int[] shares = Shares.whole(TRIANGLE, 3, filled(3, 1e6), filled(3, 1e6), p);

        assertThat(Arrays.stream(shares).sorted().mapToObj(Integer::toString))
                .containsExactly(expected.split(" "));
    }

    @Test
    void wholeSharesEqualBruteForceAndFractionalOnesAreNoWorse() {
        Random random = new Random(3);
        for (int trial = 0; trial < 400; trial++) {
            int dimensions = 1 + random.nextInt(4);
            int p = 1 + random.nextInt(70);
            List<int[]> relations = new ArrayList<>();
            for (int left = 1 + random.nextInt(4); left > 0; left--) {
                relations.add(random.ints(random.nextInt(3), 0, dimensions).distinct().toArray());
            }
            double[] sizes =
                    random.doubles(relations.size())
                            .map(x -> Math.floor(Math.pow(1e6, x)) - 1)
                            .toArray();
            double[] limits = random.doubles(dimensions, 1, 30).toArray();

            int[] whole = Shares.whole(relations, dimensions, sizes, limits, p);
            double[] real = Shares.fractional(relations, dimensions, sizes, limits, p);

            double[] found = Arrays.stream(whole).asDoubleStream().toArray();
            for (double[] shares : List.of(found, real)) {
                assertThat(Arrays.stream(shares).reduce(1, (a, b) -> a * b)).isLessThan(p + 1e-6);
                for (int dimension = 0; dimension < dimensions; dimension++) {
                    assertThat(shares[dimension]).isBetween(1.0, limits[dimension] + 1e-6);
                }
            }
            double leastSum = Double.MAX_VALUE;
            double leastLargest = Double.MAX_VALUE;
            for (double[] other : vectors(limits, 0, p)) {
                leastSum = Math.min(leastSum, terms(relations, sizes, other).sum());
                leastLargest =
                        Math.min(leastLargest, terms(relations, sizes, other).max().orElseThrow());
            }
            assertThat(terms(relations, sizes, found).sum()).isCloseTo(leastSum, within(1e-5));
            assertThat(terms(relations, sizes, real).max().orElseThrow())
                    .isLessThanOrEqualTo(leastLargest * (1 + 1e-4));
        }
    }

    @Test
    void fractionalSharesOfATriangleAreCubeRoots() {
        assertThat(Shares.fractional(TRIANGLE, 3, filled(3, 1e6), filled(3, 1e6), 10))
                .containsExactly(filled(3, Math.cbrt(10)), within(1e-6));
    }

    @Test
    void pastTheCapWorkersStillGoToTheLargeRelations() {
        List<int[]> chain = IntStream.range(0, 127).mapToObj(at -> new int[] {at, at + 1}).toList();
        double[] sizes = filled(127, 10);
        sizes[40] = 1e9;
        sizes[41] = 1e9;

        assertThat(Shares.whole(chain, 128, sizes, filled(128, 1e9), 251)[41]).isEqualTo(251);
        assertThat(Shares.fractional(chain, 128, sizes, filled(128, 1e9), 251)[41])
                .isCloseTo(251, within(1e-3));
    }

    @Test
    void emptyRelationsStillUseAllWorkers() {
        int[] shares = Shares.whole(TRIANGLE, 3, filled(3, 0), filled(3, 100), 12);

        assertThat(shares[0] * shares[1] * shares[2]).isEqualTo(12);
    }

    private static List<double[]> vectors(double[] limits, int from, int room) {
        if (from == limits.length) {
            return List.of(new double[limits.length]);
        }
        List<double[]> all = new ArrayList<>();
        for (int share = 1; share <= Math.min(room, limits[from]); share++) {
            for (double[] rest : vectors(limits, from + 1, room / share)) {
                rest[from] = share;
                all.add(rest);
            }
        }
        return all;
    }

    private static DoubleStream terms(List<int[]> relations, double[] sizes, double[] shares) {
        double[] terms = sizes.clone();
        for (int relation = 0; relation < terms.length; relation++) {
            for (int dimension : relations.get(relation)) {
                terms[relation] /= shares[dimension];
            }
        }
        return Arrays.stream(terms);
    }

    private static double[] filled(int length, double value) {
        double[] values = new double[length];
        Arrays.fill(values, value);
        return values;
    }
}
