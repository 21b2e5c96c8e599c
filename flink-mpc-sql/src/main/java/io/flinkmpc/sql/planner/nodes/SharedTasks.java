package io.flinkmpc.sql.planner.nodes;

import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.flink.table.planner.plan.nodes.exec.ExecEdge;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.common.CommonExecExchange;

/**
 * Counts the inputs of our joins that one task feeds, as a source does that several joins share.
 * Each of them adds outputs to that task, and each output claims network buffers.
 */
final class SharedTasks {
    /** By the first node of the task. Nodes are equal only to themselves. */
    private static final Map<ExecNode<?>, Integer> INPUTS = new WeakHashMap<>();

    private SharedTasks() {}

    /** Notes the inputs of a join. Flink connects all nodes before it translates any. */
    static synchronized void add(List<ExecNode<?>> heads) {
        heads.forEach(head -> INPUTS.merge(head, 1, Integer::sum));
    }

    /** The most inputs that any of these tasks feeds. */
    static synchronized int mostInputs(List<ExecNode<?>> heads) {
        return heads.stream().mapToInt(head -> INPUTS.getOrDefault(head, 1)).max().orElse(1);
    }

    /** The first node of the task that gives an edge its rows. */
    static ExecNode<?> headOf(ExecEdge edge) {
        ExecNode<?> node = edge.getSource();
        return node.getInputEdges().size() == 1 && !(node instanceof CommonExecExchange)
                ? headOf(node.getInputEdges().get(0))
                : node;
    }
}
