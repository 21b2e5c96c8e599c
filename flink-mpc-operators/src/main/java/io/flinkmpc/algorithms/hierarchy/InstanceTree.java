package io.flinkmpc.algorithms.hierarchy;

import io.flinkmpc.local.hash.KeyTable;
import io.flinkmpc.pages.Page;
import io.flinkmpc.rounds.Worker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the broadcast statistics back into the sub-instances that the recursion divides. */
final class InstanceTree {
    /** Light keys under a heavy one are hashed into this many buckets for each server of theirs. */
    private static final int BUCKETS_PER_SERVER = 8;

    private final Worker worker;
    private final Map<KeyNode, KeyStatistics> statistics;
    private final Map<KeyNode, KeyTable> heavyKeys = new HashMap<>();
    private final Map<KeyNode, Map<Integer, Map<Integer, Profile>>> heavyByParent = new HashMap<>();
    private final ProductCase whole;

    /** {@code sizes} are those of the relations that share no attribute. */
    InstanceTree(
            Worker worker, KeyNode top, Map<KeyNode, KeyStatistics> statistics, double[] sizes) {
        this.worker = worker;
        this.statistics = statistics;
        List<SubInstance> components = new ArrayList<>();
        for (int index = 0; index < sizes.length; index++) {
            Profile profile = new Profile(new double[] {sizes[index], sizes[index]});
            components.add(new SubInstance.Tuples(top.ending().get(index), profile));
        }
        top.children().forEach(root -> readHeavyKeys(root, top));
        top.children().forEach(root -> components.add(root(root)));
        whole =
                new ProductCase(
                        components,
                        Profile.product(components.stream().map(SubInstance::profile).toList()));
    }

    ProductCase whole() {
        return whole;
    }

    /** Numbers the heavy keys of each node. */
    Map<KeyNode, KeyTable> heavyKeys() {
        return heavyKeys;
    }

    private void readHeavyKeys(KeyNode node, KeyNode parent) {
        Page rows = worker.read(statisticsOf(node).heavy()).readAll();
        KeyTable keys = new KeyTable(node.key().size());
        int[] numbers = keys.add(rows.first(node.key().size()));
        KeyTable parentKeys = heavyKeys.get(parent);
        int[] parents =
                parentKeys == null
                        ? new int[rows.rows()]
                        : parentKeys.find(rows.first(parent.key().size()));
        Map<Integer, Map<Integer, Profile>> byParent = new HashMap<>();
        for (int row = 0; row < rows.rows(); row++) {
            byParent.computeIfAbsent(parents[row], unused -> new TreeMap<>())
                    .put(numbers[row], new Profile(rows.reals(row, node.key().size())));
        }
        heavyKeys.put(node, keys);
        heavyByParent.put(node, byParent);
        node.children().forEach(child -> readHeavyKeys(child, node));
    }

    private KeyCase root(KeyNode node) {
        Page rows = worker.read(statisticsOf(node).buckets()).readAll();
        int relations = node.relations().size();
        Map<Integer, Profile> buckets = new TreeMap<>();
        for (int row = 0; row < rows.rows(); row++) {
            buckets.merge(
                    (int) rows.column(0).word(row),
                    new Profile(rows.reals(row, 1)),
                    (first, second) -> Profile.sum(relations, List.of(first, second)));
        }
        Map<Integer, Profile> heavy = heavyUnder(node, 0);
        Profile all =
                Profile.sum(
                        relations,
                        Stream.concat(heavy.values().stream(), buckets.values().stream()).toList());
        int count = worker.count() * KeyStatistics.BUCKETS_PER_OWNER;
        return new KeyCase(node.relations(), instances(node, heavy), buckets, count, all);
    }

    /** The component of a node within one heavy key of its parent, whose profile is {@code all}. */
    private KeyCase nested(KeyNode node, int parentKey, Profile all) {
        Map<Integer, Profile> heavy = heavyUnder(node, parentKey);
        Profile named = Profile.sum(node.relations().size(), List.copyOf(heavy.values()));
        // Tuple counts are whole numbers far below 2^53, so this difference is exact.
        double lightInput = all.input() - named.input();
        int count =
                (int)
                        Math.min(
                                lightInput,
                                BUCKETS_PER_SERVER
                                        * Math.ceil(worker.count() * lightInput / all.input()));
        Map<Integer, Profile> buckets = new TreeMap<>();
        Profile each = all.remainder(named, Math.max(1, count));
        IntStream.range(0, count).forEach(bucket -> buckets.put(bucket, each));
        return new KeyCase(node.relations(), instances(node, heavy), buckets, count, all);
    }

    private Map<Integer, SubInstance> instances(KeyNode node, Map<Integer, Profile> heavy) {
        Map<Integer, SubInstance> instances = new TreeMap<>();
        heavy.forEach(
                (key, profile) -> {
                    List<SubInstance> components = new ArrayList<>();
                    int first = 0;
                    for (int relation : node.ending()) {
                        components.add(
                                new SubInstance.Tuples(relation, profile.component(first++, 1)));
                    }
                    for (KeyNode child : node.children()) {
                        components.add(
                                nested(
                                        child,
                                        key,
                                        profile.component(first, child.relations().size())));
                        first += child.relations().size();
                    }
                    instances.put(key, new ProductCase(components, profile));
                });
        return instances;
    }

    private Map<Integer, Profile> heavyUnder(KeyNode node, int parentKey) {
        return Objects.requireNonNull(heavyByParent.get(node)).getOrDefault(parentKey, Map.of());
    }

    private KeyStatistics statisticsOf(KeyNode node) {
        return Objects.requireNonNull(statistics.get(node));
    }
}
