package io.flinkmpc.algorithms;

import io.flinkmpc.core.hypergraph.Hypergraph;
import java.util.Optional;
import org.apache.flink.annotation.Internal;

/**
 * The roles in a line-3 join R1(A, B), R2(B, C), R3(C, D), as indexes of its relations. Each letter
 * may be several attributes.
 */
@Internal
public record Line3(int first, int middle, int last) {
    public static Optional<Line3> of(Hypergraph graph) {
        if (graph.size() != 3 || !graph.isAcyclic()) {
            return Optional.empty();
        }
        for (int middle = 0; middle < 3; middle++) {
            int first = middle == 0 ? 1 : 0;
            int last = middle == 2 ? 1 : 2;
            if (graph.shared(first, last).isEmpty()
                    && !graph.shared(first, middle).isEmpty()
                    && !graph.shared(middle, last).isEmpty()) {
                return Optional.of(new Line3(first, middle, last));
            }
        }
        return Optional.empty();
    }
}
