package io.flinkmpc.sql.bridge;

import io.flinkmpc.Algorithm;
import io.flinkmpc.MpcResult;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.apache.flink.annotation.Internal;

/**
 * How the joins of a query are built.
 *
 * @param workers p, if it is not what a join of Flink's could get
 * @param algorithm the algorithm of every join
 * @param textKeys whether a text column may equal a column of another type, as text
 * @param onBuilt hears of each join whose operators are added to a job
 */
@Internal
public record SplitOptions(
        OptionalInt workers,
        Algorithm algorithm,
        boolean textKeys,
        Consumer<MpcResult<?>> onBuilt) {
    public static final SplitOptions DEFAULT =
            new SplitOptions(OptionalInt.empty(), Algorithm.AUTO, false);

    public SplitOptions {
        Objects.requireNonNull(algorithm, "algorithm");
    }

    public SplitOptions(OptionalInt workers, Algorithm algorithm, boolean textKeys) {
        this(workers, algorithm, textKeys, unused -> {});
    }
}
