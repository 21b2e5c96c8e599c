package io.flinkmpc.sql.bridge;

import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.TableStatistics;
import java.util.BitSet;
import java.util.Optional;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A table that flink-mpc can parse straight into its pages, with no rows of Flink's in between. */
@Internal
public interface TupleSource {
    /** Adds a source whose tuples are some distinct columns of the table, in the order given. */
    MpcInput<?> read(StreamExecutionEnvironment environment, int[] columns);

    /** What it knows of its rows, above all of some columns that are join keys. */
    default Optional<TableStatistics> statistics(BitSet keys) {
        return Optional.empty();
    }
}
