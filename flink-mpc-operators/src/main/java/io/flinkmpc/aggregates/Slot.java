package io.flinkmpc.aggregates;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.flink.annotation.Internal;

/**
 * One annotation column: for each group, the sum over its results of the product of the factors.
 */
@Internal
public record Slot(Arithmetic arithmetic, List<Factor> factors) implements Serializable {
    public Slot {
        factors = List.copyOf(factors);
    }

    /** Whether rows of NULLs in place of these atoms have the semiring's one, and not its zero. */
    public boolean survivesPadding(IntPredicate paddedAtoms) {
        return factors.stream()
                .filter(factor -> paddedAtoms.test(factor.atom()))
                .allMatch(factor -> factor.use() == Factor.Use.ABSENCE);
    }
}
