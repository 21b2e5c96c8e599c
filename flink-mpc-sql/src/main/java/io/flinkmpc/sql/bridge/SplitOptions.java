package io.flinkmpc.sql.bridge;

import io.flinkmpc.Algorithm;
import java.util.Objects;
import java.util.OptionalInt;
import org.apache.flink.annotation.Internal;

/**
 * How the joins of a query are built.
 *
 * @param workers p, if it is not the environment's parallelism
 * @param algorithm the algorithm of every join
 * @param textKeys whether a text column may equal a column of another type, as text
 */
@Internal
public record SplitOptions(OptionalInt workers, Algorithm algorithm, boolean textKeys) {
    public static final SplitOptions DEFAULT =
            new SplitOptions(OptionalInt.empty(), Algorithm.AUTO, false);

    public SplitOptions {
        Objects.requireNonNull(algorithm, "algorithm");
    }
}
