package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Packing;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;

/** A part of a hierarchical join, as the recursion of Hu and Yi, section 3.2, meets it. */
interface SubInstance {
    Profile profile();

    /**
     * Divides it among about this many servers.
     *
     * @param alone whether no other component is copied to each cell, so that extra cells are free
     */
    Division divide(int servers, boolean alone);

    /** The base case: the tuples of one relation, which any split serves. */
    record Tuples(int relation, Profile profile) implements SubInstance {
        @Override
        public Division divide(int servers, boolean alone) {
            int count = (int) Math.max(1, Math.min(servers, profile.input()));
            int[][] choices = new int[count][];
            Arrays.setAll(choices, cell -> new int[] {cell});
            return new Division(
                    Collections.nCopies(
                            count, new Packing.Item(profile.input() / count, 1.0 / count, 1)),
                    Map.of(relation, new Route.Turns(choices, false)));
        }
    }
}
