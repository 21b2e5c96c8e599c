package io.flinkmpc.sql.bridge;

import io.flinkmpc.spi.TableStatistics;
import java.util.BitSet;
import org.apache.flink.annotation.Internal;

/** A table source that knows more of its rows than Flink's statistics can hold. */
@Internal
public interface ProfiledSource {
    /** Its statistics, above all of the join keys. Columns count as in the rows that it gives. */
    TableStatistics statistics(BitSet keys);
}
