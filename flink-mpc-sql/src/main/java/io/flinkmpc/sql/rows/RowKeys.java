package io.flinkmpc.sql.rows;

import io.flinkmpc.runtime.EarlyFilter;
import java.io.Serializable;
import java.util.Map;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.data.RowData;

/**
 * The whole numbers among a scan's columns that Flink's rows already hold, earlier in its chain.
 *
 * @param fields by column of the scan
 */
@Internal
public record RowKeys(int afterOperators, Map<Integer, Field> fields) implements EarlyFilter.Keys {
    /** An INT or BIGINT at a position of the earlier rows. */
    public record Field(int position, boolean isLong)
            implements EarlyFilter.WordReader, Serializable {
        @Override
        public boolean isNull(Object row) {
            return ((RowData) row).isNullAt(position);
        }

        @Override
        public long read(Object row) {
            return isLong ? ((RowData) row).getLong(position) : ((RowData) row).getInt(position);
        }
    }

    @Override
    public @Nullable Field reader(int column) {
        return fields.get(column);
    }
}
