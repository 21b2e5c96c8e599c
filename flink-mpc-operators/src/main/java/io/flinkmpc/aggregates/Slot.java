package io.flinkmpc.aggregates;

import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;

/**
 * One annotation column: for each group, the sum over its results of the product of the factors.
 */
@Internal
public record Slot(Arithmetic arithmetic, List<Factor> factors) implements Serializable {
    public Slot {
        factors = List.copyOf(factors);
    }
}
