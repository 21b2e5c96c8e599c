package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Packing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Case 2 of Hu and Yi, section 3.2: a Cartesian product of components, on a grid with one dimension
 * for each. A cell gets one cell of every component, so each component is computed again along the
 * other dimensions and its result is never stored.
 */
record ProductCase(List<SubInstance> components, Profile profile) implements SubInstance {
    /** Whole sides for the components from some index on, and the load that they give. */
    private record Sides(List<Integer> lengths, double load) {}

    @Override
    public Division divide(int servers, boolean alone) {
        if (components.size() == 1) {
            return components.get(0).divide(servers, alone);
        }
        List<Integer> sides = bestSides(0, servers, new HashMap<>()).lengths;
        List<Division> parts = new ArrayList<>();
        for (int index = 0; index < components.size(); index++) {
            parts.add(components.get(index).divide(sides.get(index), false));
        }
        int total =
                parts.stream().mapToInt(part -> part.cells().size()).reduce(1, Math::multiplyExact);
        double[] inputs = new double[total];
        double[] outputs = new double[total];
        Arrays.fill(outputs, 1);
        Map<Integer, Route> routes = new HashMap<>();
        int stride = 1;
        for (Division part : parts) {
            int length = part.cells().size();
            int[][] slices = new int[length][total / length];
            int[] filled = new int[length];
            for (int cell = 0; cell < total; cell++) {
                int coordinate = cell / stride % length;
                slices[coordinate][filled[coordinate]++] = cell;
                inputs[cell] += part.cells().get(coordinate).input();
                outputs[cell] *= part.cells().get(coordinate).output();
            }
            part.routes()
                    .forEach(
                            (relation, route) ->
                                    routes.put(relation, route.lift(own -> slices[own])));
            stride *= length;
        }
        return new Division(
                IntStream.range(0, total)
                        .mapToObj(cell -> new Packing.Item(inputs[cell], outputs[cell], 1))
                        .toList(),
                routes);
    }

    /** The sides with a product of at most {@code servers} that give a cell the fewest tuples. */
    private Sides bestSides(int first, int servers, Map<List<Integer>, Sides> known) {
        if (first == components.size()) {
            return new Sides(List.of(), 0);
        }
        Sides best = known.get(List.of(first, servers));
        if (best != null) {
            return best;
        }
        best = new Sides(List.of(), Double.POSITIVE_INFINITY);
        Profile own = components.get(first).profile();
        // Of the sides that leave the same number of servers to the others, only the longest
        // counts.
        for (int least = 1; least <= servers; least = servers / (servers / least) + 1) {
            int longest = servers / (servers / least);
            int side = (int) Math.max(1, Math.min(longest, own.results()));
            Sides rest = bestSides(first + 1, servers / side, known);
            double load = own.load(side) + rest.load;
            if (load < best.load) {
                best =
                        new Sides(
                                Stream.concat(Stream.of(side), rest.lengths.stream()).toList(),
                                load);
            }
        }
        known.put(List.of(first, servers), best);
        return best;
    }
}
