package io.flinkmpc.algorithms.grid;

import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * Which tuples go to a {@link GroupGrid}, as the job decides it.
 *
 * @param hot the tuples from which a key would overload its owner, and so counts as heavy; 0 if the
 *     grid gets all keys
 */
@Internal
public record GroupRouting(GroupGrid grid, double hot) {
    /** Reads its {@link #numbers}. */
    public static GroupRouting of(List<Dimension> dimensions, List<Double> numbers) {
        List<Integer> shares = numbers.stream().skip(1).map(Double::intValue).toList();
        return new GroupRouting(new GroupGrid(dimensions, shares), numbers.get(0));
    }

    /** The form in which it is sent. */
    public List<Double> numbers() {
        return Stream.concat(Stream.of(hot), grid.shares().stream().map(Integer::doubleValue))
                .toList();
    }
}
