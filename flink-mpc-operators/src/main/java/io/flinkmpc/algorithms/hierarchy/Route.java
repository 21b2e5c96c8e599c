package io.flinkmpc.algorithms.hierarchy;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;

/** Where the tuples of one relation go within a sub-instance. */
sealed interface Route {
    /** The same route with each cell replaced by some others. */
    Route lift(IntFunction<int[]> cells);

    /** Tuples take the choices in turn; each choice lists the cells that get a copy. */
    final class Turns implements Route {
        private final int[][] choices;
        private final boolean packed;
        private int next;

        Turns(int[][] choices, boolean packed) {
            this.choices = choices;
            this.packed = packed;
        }

        /** The route of a light instance, which lies in one cell. */
        static Turns only(int cell) {
            return new Turns(new int[][] {{cell}}, true);
        }

        boolean isPacked() {
            return packed;
        }

        /** The cells of the next tuple. Workers start at different choices. */
        int[] next(int worker) {
            next = next + 1 == choices.length ? 0 : next + 1;
            return choices[(next + worker) % choices.length];
        }

        @Override
        public Route lift(IntFunction<int[]> cells) {
            int[][] lifted = new int[choices.length][];
            Arrays.setAll(
                    lifted,
                    choice ->
                            Arrays.stream(choices[choice])
                                    .flatMap(cell -> Arrays.stream(cells.apply(cell)))
                                    .toArray());
            return new Turns(lifted, packed);
        }
    }

    /**
     * Tuples go by the key of the next node on their path.
     *
     * @param heavy by the number of a heavy key
     * @param light by the hash bucket of any other key
     */
    record ByKey(Map<Integer, Route> heavy, Map<Integer, Route> light, int buckets)
            implements Route {
        @Override
        public Route lift(IntFunction<int[]> cells) {
            return new ByKey(lift(heavy, cells), lift(light, cells), buckets);
        }

        private static Map<Integer, Route> lift(
                Map<Integer, Route> routes, IntFunction<int[]> cells) {
            Map<Integer, Route> lifted = new HashMap<>();
            routes.forEach((number, route) -> lifted.put(number, route.lift(cells)));
            return lifted;
        }
    }
}
