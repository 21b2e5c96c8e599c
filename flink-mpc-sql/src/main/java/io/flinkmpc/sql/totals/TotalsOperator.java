package io.flinkmpc.sql.totals;

import java.io.Serializable;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;

/** Merges the workers' totals into the one row of the aggregate. */
@Internal
public final class TotalsOperator extends AbstractStreamOperator<RowData>
        implements OneInputStreamOperator<long[], RowData>, BoundedOneInput {
    private static final long serialVersionUID = 1L;

    private final Call[] calls;
    private transient Totals totals;

    /**
     * A column of the result.
     *
     * @param average whether the total is divided by its count
     */
    public record Call(Total total, boolean average, LogicalType type) implements Serializable {}

    private TotalsOperator(List<Call> calls) {
        this.calls = calls.toArray(Call[]::new);
    }

    /** Adds the operator, as a single task. */
    public static DataStream<RowData> merge(
            DataStream<long[]> totals, List<Call> calls, RowType type) {
        OneInputTransformation<long[], RowData> merged =
                new OneInputTransformation<>(
                        totals.getTransformation(),
                        "merge totals",
                        new TotalsOperator(calls),
                        InternalTypeInfo.of(type),
                        1,
                        true);
        merged.setMaxParallelism(1);
        return new DataStream<>(totals.getExecutionEnvironment(), merged);
    }

    @Override
    public void open() throws Exception {
        super.open();
        totals = new Totals(calls.length);
    }

    @Override
    public void processElement(StreamRecord<long[]> element) {
        Totals other = new Totals(element.getValue());
        for (int total = 0; total < calls.length; total++) {
            totals.merge(total, calls[total].total, other);
        }
    }

    @Override
    public void endInput() {
        GenericRowData row = new GenericRowData(calls.length);
        for (int total = 0; total < calls.length; total++) {
            if (calls[total].total == Total.COUNT) {
                row.setField(total, totals.countOf(total));
            } else if (totals.countOf(total) > 0) {
                row.setField(total, valueOf(total));
            }
        }
        output.collect(new StreamRecord<>(row));
    }

    private Object valueOf(int total) {
        long divisor = calls[total].average ? totals.countOf(total) : 1;
        return switch (calls[total].type.getTypeRoot()) {
            case TINYINT -> Byte.valueOf((byte) integer(total, Byte.SIZE));
            case SMALLINT -> Short.valueOf((short) integer(total, Short.SIZE));
            case INTEGER -> Integer.valueOf((int) integer(total, Integer.SIZE));
            case BIGINT -> Long.valueOf(integer(total, Long.SIZE));
            case FLOAT -> Float.valueOf((float) (totals.real(total) / (double) divisor));
            default -> Double.valueOf(totals.real(total) / (double) divisor);
        };
    }

    private long integer(int total, int bits) {
        return calls[total].average
                ? totals.integer(total, Long.SIZE) / totals.countOf(total)
                : totals.integer(total, bits);
    }
}
