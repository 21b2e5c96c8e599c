package io.flinkmpc.algorithms.ranked;

import io.flinkmpc.pages.Column;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;

/** One key of an order on a join's results. Columns are positions among the join's output. */
@Internal
public record SortKey(Criterion criterion, boolean descending, boolean nullsFirst)
        implements Serializable {
    /** What is compared. */
    public sealed interface Criterion extends Serializable permits Plain, Opaque, Amount {
        /** The columns that it reads. */
        List<Integer> columns();
    }

    /** One column, of any ordered type. */
    public record Plain(int column, Collation collation) implements Criterion {
        @Override
        public List<Integer> columns() {
            return List.of(column);
        }
    }

    /** An unknown function of some columns. Results that tie on the keys before it are listed. */
    public record Opaque(List<Integer> columns) implements Criterion {}

    /** The order of a type. */
    public interface Collation extends Serializable {
        /** Bytes whose unsigned order is that of the values. The value is not NULL. */
        byte[] spell(Column column, int row);
    }
}
