package io.flinkmpc.sql.planner.nodes;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.apache.flink.table.planner.plan.nodes.exec.ExecEdge;
import org.apache.flink.table.planner.plan.nodes.exec.ExecNode;
import org.apache.flink.table.planner.plan.nodes.exec.common.CommonExecExchange;

/**
 * Who reads each execution node at or below our joins. Flink's nodes know only their inputs, but it
 * connects all of them before it translates any. Readers that lie below none of our joins stay
 * unseen, which can cost an exchange and never a row.
 */
final class Readers {
    /** Nodes are equal only to themselves. */
    private static final Map<ExecNode<?>, List<WeakReference<ExecNode<?>>>> OF_NODE =
            new WeakHashMap<>();

    private Readers() {}

    /** Notes the edges below a join. Those below another join are that one's to note. */
    static synchronized void noteBelow(ExecNode<?> node) {
        for (ExecEdge edge : node.getInputEdges()) {
            ExecNode<?> input = edge.getSource();
            boolean isNew = !OF_NODE.containsKey(input);
            OF_NODE.computeIfAbsent(input, unused -> new ArrayList<>())
                    .add(new WeakReference<>(node));
            if (isNew && !(input instanceof MultiJoin.Exec)) {
                noteBelow(input);
            }
        }
    }

    /** One for each edge. */
    static synchronized List<ExecNode<?>> of(ExecNode<?> node) {
        return OF_NODE.getOrDefault(node, List.of()).stream()
                .<ExecNode<?>>flatMap(reader -> Stream.ofNullable(reader.get()))
                .toList();
    }

    /**
     * The inputs of joins that the task which gives an edge its rows feeds; each claims network
     * buffers.
     */
    static int scansBeside(ExecEdge edge) {
        ExecNode<?> head = edge.getSource();
        while (head.getInputEdges().size() == 1 && !(head instanceof CommonExecExchange)) {
            head = head.getInputEdges().get(0).getSource();
        }
        return Math.max(1, scansAbove(head));
    }

    private static int scansAbove(ExecNode<?> node) {
        return of(node).stream()
                .mapToInt(
                        reader ->
                                reader instanceof MultiJoin.Exec
                                        ? 1
                                        : reader instanceof CommonExecExchange
                                                ? 0
                                                : scansAbove(reader))
                .sum();
    }
}
