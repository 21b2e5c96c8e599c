package io.flinkmpc.local.acyclic;

import io.flinkmpc.core.hypergraph.JoinTree;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;

/**
 * Message passing along a join tree. The message from a relation to a neighbour sums up all on the
 * relation's side of their edge, by their shared key. Each is computed once, when it is first
 * needed.
 *
 * @param <M> the type of a message
 */
@Internal
public final class TreeMessages<M> {
    private final JoinTree tree;
    private final Sender<M> sender;
    private final Map<List<Integer>, M> sent = new HashMap<>();

    /** Computes a relation's message from those of its further neighbours. */
    public interface Sender<M> {
        M send(int relation, List<String> key, List<Integer> further);
    }

    public TreeMessages(JoinTree tree, Sender<M> sender) {
        this.tree = tree;
        this.sender = sender;
    }

    public M between(int from, int to) {
        M message = sent.get(List.of(from, to));
        if (message == null) {
            List<Integer> further =
                    tree.neighbours(from).stream().filter(other -> other != to).toList();
            message = sender.send(from, tree.hypergraph().shared(from, to), further);
            sent.put(List.of(from, to), message);
        }
        return message;
    }
}
