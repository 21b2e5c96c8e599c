package io.flinkmpc.sql.planner.nodes;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.delegation.PlannerBase;

/** Has Flink optimise a tree that already has our nodes, outside of the statement's own pass. */
@Internal
public final class Optimized {
    private static final ThreadLocal<Boolean> AS_IT_STANDS = ThreadLocal.withInitial(() -> false);

    private Optimized() {}

    /** Whether this thread is optimising such a tree, which must not be rewritten again. */
    public static boolean isUnderWay() {
        return AS_IT_STANDS.get();
    }

    /** The physical plan of a tree. */
    public static RelNode asItStands(PlannerBase planner, RelNode tree) {
        boolean before = AS_IT_STANDS.get();
        AS_IT_STANDS.set(true);
        try {
            return planner.optimize(tree);
        } finally {
            AS_IT_STANDS.set(before);
        }
    }

    /** Our joins in a physical plan, each of which now has the statistics of its inputs. */
    public static Set<MultiJoin> joinsOf(RelNode physical) {
        Set<MultiJoin> joins = new LinkedHashSet<>();
        collect(physical, Collections.newSetFromMap(new IdentityHashMap<>()), joins);
        return joins;
    }

    private static void collect(RelNode node, Set<RelNode> seen, Set<MultiJoin> joins) {
        if (!seen.add(node)) {
            return;
        }
        node.getInputs().forEach(input -> collect(input, seen, joins));
        if (node instanceof MpcRel ours && ours.operator() instanceof Subplan subplan) {
            collect(subplan.optimised(), seen, joins);
        } else if (node instanceof MpcRel ours && ours.operator() instanceof MultiJoin join) {
            join.estimate(node.getInputs());
            joins.add(join);
        }
    }
}
