package io.flinkmpc.sql.rows;

import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.generated.GeneratedFunction;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.util.Collector;

/**
 * Adds up a join's rows where they are made, and emits one row of {@link Totals} for each worker.
 * Handing each row to a chained operator would cost several times as much as making it.
 */
@Internal
public final class TotalsDecoder implements ResultDecoder<RowData> {
    private static final long serialVersionUID = 1L;

    private final RowType joined;
    private final RowType result;
    private final GeneratedFunction<FlatMapFunction<RowData, RowData>> code;

    @Nullable private transient Running running;

    private record Running(PageRow view, FlatMapFunction<RowData, RowData> add, Totals totals) {}

    /**
     * Takes the generated code that adds all the rows of a {@link PageRow}'s page to the totals.
     */
    public TotalsDecoder(
            RowType joined,
            RowType result,
            GeneratedFunction<FlatMapFunction<RowData, RowData>> code) {
        this.joined = joined;
        this.result = result;
        this.code = code;
    }

    @Override
    public TypeInformation<RowData> type() {
        return InternalTypeInfo.of(result);
    }

    @Override
    public void decode(ResultPage page, Collector<RowData> out) throws Exception {
        if (running == null) {
            running =
                    new Running(
                            new PageRow(joined, page),
                            code.newInstance(Totals.class.getClassLoader()),
                            new Totals(result.getFieldCount() / Totals.FIELDS));
        }
        if (page.rows() > 0) {
            running.view().show(page);
            running.view().moveTo(0);
            running.add().flatMap(running.view(), running.totals());
        }
    }

    @Override
    public void finish(Collector<RowData> out) {
        if (running != null) {
            out.collect(running.totals().toRow());
        }
    }
}
