package io.flinkmpc.sql.rows;

import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.util.Collector;

/**
 * Emits the rows of a result as one reused view. That is safe without object reuse too: Flink then
 * copies a record before the next operator sees it.
 */
@Internal
public final class RowDataDecoder implements ResultDecoder<RowData> {
    private static final long serialVersionUID = 1L;

    private final RowType type;

    @Nullable private transient PageRow reused;

    /** For a result whose columns are the fields of {@code type}, in that order. */
    public RowDataDecoder(RowType type) {
        this.type = type;
    }

    @Override
    public TypeInformation<RowData> type() {
        return InternalTypeInfo.of(type);
    }

    @Override
    public void decode(ResultPage page, Collector<RowData> out) {
        if (reused == null) {
            reused = new PageRow(type);
        }
        PageRow view = reused;
        view.show(page);
        int rows = page.rows();
        for (int row = 0; row < rows; row++) {
            view.moveTo(row);
            out.collect(view);
        }
    }
}
