package io.flinkmpc;

import io.flinkmpc.LoadReport.HotKey;
import io.flinkmpc.binding.BoundProgram;
import io.flinkmpc.binding.JoinKey;
import io.flinkmpc.planner.plan.Adaptive;
import io.flinkmpc.planner.plan.Aggregation;
import io.flinkmpc.planner.plan.Basic;
import io.flinkmpc.planner.plan.Join;
import io.flinkmpc.planner.plan.Matching;
import io.flinkmpc.planner.plan.Method;
import io.flinkmpc.planner.plan.PhysicalOperator;
import io.flinkmpc.planner.plan.PlanNode;
import io.flinkmpc.runtime.KeyCounts;
import io.flinkmpc.runtime.Tally;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Names the hot keys that the scans have found, and says what the plan that ran did with each. */
final class HotKeys {
    /** A report names at most this many. */
    private static final int MOST = 10;

    static final String DROPPED = "dropped in the scan, as NULL matches nothing";
    static final String AT_ONE_WORKER =
            "all sent to one worker, as a hash join does not handle skew";

    private final List<PlanNode> ran;

    /** Takes the nodes that ran, each before its inputs. */
    HotKeys(List<PlanNode> ran) {
        this.ran = ran;
    }

    /** The heaviest first. A value that several atoms of a self-join have is named once. */
    List<HotKey> of(BoundProgram bound, List<Tally.Input> inputs, boolean withValues) {
        List<PlanNode> scans = bound.physicalPlan().orElseThrow().scans();
        Map<List<Object>, HotKey> found = new LinkedHashMap<>();
        for (int input = 0; input < inputs.size(); input++) {
            List<JoinKey> keys = bound.keysOf(input);
            for (int index = 0; index < keys.size(); index++) {
                JoinKey key = keys.get(index);
                KeyCounts counts = inputs.get(input).keys().get(index);
                for (KeyCounts.Count hot : counts.hot()) {
                    found.putIfAbsent(
                            List.of(key.relation(), key.positions(), hot.values()),
                            new HotKey(
                                    key.relation(),
                                    key.columns(),
                                    withValues ? hot.values() : List.of(),
                                    hot.isNull(),
                                    hot.rows(),
                                    (double) hot.rows() / (double) counts.rows(),
                                    hot.isNull() && key.dropsNulls()
                                            ? DROPPED
                                            : handling(scans.get(input), key.attributes())));
                }
            }
        }
        return found.values().stream()
                .sorted(Comparator.comparingLong(HotKey::rows).reversed())
                .limit(MOST)
                .toList();
    }

    /** Follows a scan's rows up to the first operator where their key meets another input's. */
    @SuppressWarnings("ReferenceEquality")
    private String handling(PlanNode scan, List<String> key) {
        Set<PlanNode> carriers = Collections.newSetFromMap(new IdentityHashMap<>());
        carriers.add(scan);
        for (int index = ran.size() - 1; index >= 0; index--) {
            PlanNode node = ran.get(index);
            List<PlanNode> own = node.inputs().stream().filter(carriers::contains).toList();
            if (own.isEmpty()) {
                continue;
            }
            PhysicalOperator operator = node.operator();
            boolean isFirst = own.get(0) == node.input();
            if (operator instanceof Aggregation.Eager
                    ? !isFirst
                    : operator instanceof Aggregation && key.containsAll(node.attributes())) {
                return "summed up before they moved";
            }
            if (operator instanceof Matching.AddMissingKeys
                    || operator instanceof Matching.RemoveDangling
                    || operator instanceof Matching.RuntimeFilter) {
                // These only prepare their first input for a join, by the keys of the second.
                if (isFirst) {
                    carriers.add(node);
                }
            } else if (!(operator instanceof Adaptive || operator instanceof Matching.Union)
                    && node.inputs().stream()
                                    .filter(input -> input.attributes().containsAll(key))
                                    .count()
                            > 1) {
                return operator instanceof Join.InScan && !isFirst
                        ? "sent to every task that read the other side"
                        : handling(operator, own.get(0));
            } else {
                carriers.add(node);
            }
        }
        return "not joined by this key alone";
    }

    private static String handling(PhysicalOperator join, PlanNode input) {
        String name = join.traits().name();
        if (input.operator() instanceof Basic.Broadcast || join instanceof Join.Replicated) {
            return "sent to every worker, for the " + name;
        } else if (name.startsWith("broadcast")) {
            return "not shuffled by this key, since the other side was broadcast";
        } else if (join instanceof Join.Hash
                || (join instanceof Join.Named named && named.method() == Method.HASH)
                || (join instanceof Aggregation.Eager eager && !eager.handlesSkew())) {
            return AT_ONE_WORKER;
        } else if (name.equals(Method.HYPERCUBE.label())) {
            return "placed on a grid that was laid out for the frequent keys";
        } else if (join instanceof Join.Skew
                || join instanceof Aggregation.Eager
                || (join instanceof Matching.SemiJoin semi
                        && semi.distribution() == Matching.Distribution.BY_KEY)) {
            return "counted by the "
                    + name
                    + ", which spreads a key that is too much for one worker";
        } else if (join instanceof Join.Named) {
            return "left to the algorithm " + name + ", which treats heavy keys apart";
        }
        return "left to the operator " + name;
    }
}
