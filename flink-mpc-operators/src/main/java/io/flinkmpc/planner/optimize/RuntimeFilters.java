package io.flinkmpc.planner.optimize;

import io.flinkmpc.core.query.Role;
import io.flinkmpc.planner.cost.Estimate;
import io.flinkmpc.planner.cost.Tuning;
import io.flinkmpc.planner.logical.Body;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.primitives.RuntimeFilter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Removes dangling tuples in the scans, before anything is planned. Each relation passes the keys
 * of the tuples that it has left to the next larger ones that it joins, so a filter reaches through
 * a snowflake and from one large relation to the next. This is the forward pass of predicate
 * transfer (Yang, Zhao, Yu and Koutris, CIDR 2024).
 */
final class RuntimeFilters {
    private final List<Subplan> scans;
    private final Settings settings;

    /** Pairs of a relation and another that can do without the tuples that have no match in it. */
    private final Set<List<Integer>> allowed = new HashSet<>();

    private final Map<Integer, List<Source>> sources = new HashMap<>();
    private final Map<JobTraits.Scan, Integer> outputsTaken = new HashMap<>();

    /**
     * @param selectivity the part of its rows that its own filters and those on it leave
     */
    private record Source(Subplan plan, RuntimeFilter.Keys keys, double selectivity) {}

    private RuntimeFilters(List<Subplan> scans, Settings settings) {
        this.scans = new ArrayList<>(scans);
        this.settings = settings;
    }

    /** The same scans, some under a filter. */
    static List<Subplan> over(List<Subplan> scans, Body body, Settings settings) {
        if (settings.forced() != null || settings.job().filtering() == JobTraits.Filtering.NEVER) {
            return scans;
        }
        RuntimeFilters filters = new RuntimeFilters(scans, settings);
        filters.allow(body);
        settings.scans().inputs().forEach(filters::filterAndPassOn);
        return filters.scans;
    }

    /** A full join keeps the unmatched tuples of both sides, so no filter crosses its body. */
    private void allow(Body body) {
        allow(body.relations(), body.relations());
        for (Body.Branch branch : body.branches()) {
            allow(branch.body());
            if (!hasFullJoin(body) && !hasFullJoin(branch.body())) {
                allow(body.relations(), branch.body().relations());
                if (branch.role() == Role.INNER || branch.role() == Role.EXISTS) {
                    allow(branch.body().relations(), body.relations());
                }
            }
        }
    }

    private void allow(List<Integer> filtering, List<Integer> filtered) {
        filtering.forEach(from -> filtered.forEach(to -> allowed.add(List.of(from, to))));
    }

    private static boolean hasFullJoin(Body body) {
        return body.branches().stream().anyMatch(branch -> branch.role() == Role.FULL);
    }

    private void filterAndPassOn(int input) {
        Subplan own = filtered(scans.get(input), sources.getOrDefault(input, List.of()));
        scans.set(input, own);
        double left =
                own.node().operator() instanceof Matching.RuntimeFilter filter
                        ? filter.selectivity()
                        : 1;
        JobTraits.Scan scan = settings.job().scanOf(input).orElseThrow();
        boolean always = settings.job().filtering() == JobTraits.Filtering.ALWAYS;
        for (int target : settings.scans().inputs()) {
            List<String> key = own.sharedWith(scans.get(target));
            Estimate probe = scans.get(target).estimate();
            long maxKeys =
                    settings.costs(probe)
                            .keysWorthSending(
                                    probe.sized() && !always, settings.job().negligibleLoad());
            // One output of a scan is for its tuples.
            if (outputsTaken.getOrDefault(scan, 1) < scan.outputs()
                    && !key.isEmpty()
                    && allowed.contains(List.of(input, target))
                    && settings.scans().mayFeed(input, target)
                    && (always
                            || (settings.scans().isSmaller(input, target)
                                    && mayPay(own.estimate(), left, probe, maxKeys)))) {
                outputsTaken.put(scan, outputsTaken.getOrDefault(scan, 1) + 1);
                RuntimeFilter.Keys keys =
                        new RuntimeFilter.Keys(
                                key, maxKeys, Math.max(maxKeys, settings.job().negligibleLoad()));
                sources.computeIfAbsent(target, unused -> new ArrayList<>())
                        .add(new Source(own, keys, left * own.estimate().selectivity()));
            }
        }
    }

    private static boolean mayPay(Estimate build, double left, Estimate probe, long maxKeys) {
        return probe.rows() >= Tuning.ROWS_WORTH_A_FILTER
                && (build.sized() ? build.rows() * left <= maxKeys : maxKeys > 0);
    }

    private static Subplan filtered(Subplan scan, List<Source> unordered) {
        if (unordered.isEmpty()) {
            return scan;
        }
        List<Source> sources =
                unordered.stream().sorted(Comparator.comparingDouble(Source::selectivity)).toList();
        double selectivity =
                sources.stream().mapToDouble(Source::selectivity).reduce(1, (x, y) -> x * y);
        // The joins above count the same selectivities, and so keep the estimate of the scan.
        Estimate before = scan.estimate();
        return scan.expecting(before.sized() ? before.withRows(before.rows(), selectivity) : before)
                .then(
                        new Matching.RuntimeFilter(
                                sources.stream().map(Source::keys).toList(), selectivity),
                        sources.stream().map(Source::plan).toArray(Subplan[]::new))
                .expecting(before);
    }
}
