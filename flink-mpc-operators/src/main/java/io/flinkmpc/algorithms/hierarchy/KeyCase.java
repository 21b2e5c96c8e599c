package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.algorithms.placement.Packing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Case 1 of Hu and Yi, section 3.2: relations that all share a key, and so one independent instance
 * for each value of it. Light instances are packed into groups of one server each (1.1), and a
 * heavy one gets servers of its own and is divided recursively (1.2).
 *
 * <p>Unlike in the paper, an instance is heavy when its output passes a server's share as well.
 *
 * @param named the instances of the keys that were broadcast, by their number
 * @param buckets the other keys together, by hash bucket
 */
record KeyCase(
        List<Integer> relations,
        Map<Integer, SubInstance> named,
        Map<Integer, Profile> buckets,
        int bucketCount,
        Profile profile)
        implements SubInstance {
    private static final int BISECTIONS = 24;

    @Override
    public Division divide(int servers, boolean alone) {
        List<Profile> all =
                Stream.concat(
                                named.values().stream().map(SubInstance::profile),
                                buckets.values().stream())
                        .toList();
        double load = loadFor(all, servers);
        ToDoubleFunction<Profile> need =
                part -> Math.max(part.servers(load), servers * fraction(part));
        double scale = alone ? 1 : servers / all.stream().mapToDouble(need).sum();

        List<Packing.Item> cells = new ArrayList<>();
        Map<Integer, Route> routes = new HashMap<>();
        Map<Integer, Map<Integer, Route>> heavyRoutes = new HashMap<>();
        List<Integer> lightKeys = new ArrayList<>();
        List<Profile> light = new ArrayList<>();
        named.forEach(
                (key, instance) -> {
                    int own = (int) Math.round(scale * need.applyAsDouble(instance.profile()));
                    if (own <= 1) {
                        lightKeys.add(key);
                        light.add(instance.profile());
                    } else {
                        heavyRoutes.put(
                                key,
                                append(
                                        instance.divide(own, alone),
                                        fraction(instance.profile()),
                                        cells));
                    }
                });
        light.addAll(buckets.values());
        double lightServers = scale * light.stream().mapToDouble(need).sum();
        int[] groups = pack(light, alone ? light.size() : (int) Math.round(lightServers), cells);

        for (int relation : relations) {
            Map<Integer, Route> byKey = new HashMap<>();
            Map<Integer, Route> byBucket = new HashMap<>();
            heavyRoutes.forEach(
                    (key, own) -> byKey.put(key, Objects.requireNonNull(own.get(relation))));
            int next = 0;
            for (int key : lightKeys) {
                byKey.put(key, Route.Turns.only(groups[next++]));
            }
            for (int bucket : buckets.keySet()) {
                byBucket.put(bucket, Route.Turns.only(groups[next++]));
            }
            routes.put(relation, new Route.ByKey(byKey, byBucket, bucketCount));
        }
        return new Division(cells, routes);
    }

    private double fraction(Profile part) {
        return Math.min(1, part.weight() / profile.weight());
    }

    /** The load L at which the instances need this many servers in all. */
    private double loadFor(List<Profile> all, int servers) {
        double low = profile.input() / servers;
        double high = profile.input() * relations.size();
        for (int step = 0; step < BISECTIONS; step++) {
            double load = Math.sqrt(low * high);
            if (all.stream().mapToDouble(part -> part.servers(load)).sum() > servers) {
                low = load;
            } else {
                high = load;
            }
        }
        return high;
    }

    /** Adds the cells of a heavy instance, and returns its routes to them. */
    private static Map<Integer, Route> append(
            Division division, double fraction, List<Packing.Item> cells) {
        int first = cells.size();
        division.cells()
                .forEach(
                        cell ->
                                cells.add(
                                        new Packing.Item(
                                                cell.input(), cell.output() * fraction, 1)));
        Map<Integer, Route> routes = new HashMap<>();
        division.routes()
                .forEach(
                        (relation, route) ->
                                routes.put(relation, route.lift(cell -> new int[] {first + cell})));
        return routes;
    }

    /** Adds cells for the light instances, and returns the cell of each. */
    private int[] pack(List<Profile> light, int wanted, List<Packing.Item> cells) {
        int first = cells.size();
        List<Packing.Item> items =
                light.stream()
                        .map(part -> new Packing.Item(part.input(), fraction(part), 1))
                        .toList();
        int groups = Math.max(1, wanted);
        if (groups >= items.size()) {
            cells.addAll(items);
            return IntStream.range(first, cells.size()).toArray();
        }
        Packing packing = new Packing(items, groups);
        for (int group = 0; group < groups; group++) {
            cells.add(new Packing.Item(packing.input(group), packing.output(group), 1));
        }
        return IntStream.range(0, items.size())
                .map(item -> first + packing.binsOf(item)[0])
                .toArray();
    }
}
