package io.flinkmpc.cli.input;

import java.util.List;
import java.util.function.Consumer;

/**
 * The columns that an input takes from {@code key=value} folders.
 *
 * @param first the index of the first of them
 * @param onRead told of the partitions that a source of a plan is going to read
 */
public record Partitioning(int first, List<String> keys, Consumer<List<Partition>> onRead) {
    /** That of an input with no such folders. */
    public static final Partitioning NONE = new Partitioning(0, List.of(), partitions -> {});
}
