package io.flinkmpc.sql.planner.nodes;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.table.planner.delegation.PlannerBase;

/** Gives each join of a job a name of its own, though its statements number theirs from Q1 each. */
final class JoinNames {
    private static final Pattern FIRST_ROUND = Pattern.compile("(Q\\d+) round 1/.*");

    /** Flink makes a new planner object for each translation. */
    private static final Map<PlannerBase, Set<String>> TAKEN = new WeakHashMap<>();

    private JoinNames() {}

    /**
     * The wanted name, or the first free one.
     *
     * @param planner that of the table environment
     * @param translator the one that Flink hands to execution nodes
     */
    static synchronized String claim(String wanted, PlannerBase planner, PlannerBase translator) {
        Set<String> taken = TAKEN.computeIfAbsent(translator, unused -> pendingIn(planner));
        String name = wanted;
        for (int number = 1; !taken.add(name); number++) {
            name = "Q" + number;
        }
        return name;
    }

    /** The joins of tables that have become streams, and wait for the next {@code execute()}. */
    @SuppressWarnings("deprecation") // A plain TableEnvironment shows it nowhere else.
    private static Set<String> pendingIn(PlannerBase planner) {
        Set<String> names = new HashSet<>();
        Set<Integer> seen = new HashSet<>();
        Deque<Transformation<?>> open = new ArrayDeque<>(planner.getExecEnv().getTransformations());
        while (!open.isEmpty()) {
            Transformation<?> step = open.pop();
            if (seen.add(step.getId())) {
                open.addAll(step.getInputs());
                Matcher round = FIRST_ROUND.matcher(step.getName());
                if (round.matches()) {
                    names.add(round.group(1));
                }
            }
        }
        return names;
    }
}
