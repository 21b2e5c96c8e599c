package io.flinkmpc.cli.output;

import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.spi.ResultPage;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.transformations.PhysicalTransformation;

/**
 * The rows of a query.
 *
 * @param stream records that hold one row or many
 * @param view shows a record as rows
 * @param <T> the type of the records
 */
public record Results<T>(DataStream<T> stream, List<TableColumn> columns, View<T> view) {
    /**
     * Shows a record as a page, which is valid until the next call.
     *
     * @param <T> the type of the records
     */
    @FunctionalInterface
    public interface View<T> extends Serializable {
        /** The record's rows. */
        ResultPage of(T record);
    }

    /** Chains a writer to each task that makes rows, and returns the writers' messages. */
    DataStream<byte[]> write(String name, RowWriter.Factory writers) {
        DataStream<byte[]> messages =
                stream.transform(
                        name,
                        PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO,
                        new WriteOperator<>(view, writers));
        messages.getTransformation()
                .setParallelism(
                        stream.getParallelism(),
                        stream.getTransformation().isParallelismConfigured());
        PhysicalTransformation<?> writer = (PhysicalTransformation<?>) messages.getTransformation();
        writer.setChainingStrategy(ChainingStrategy.ALWAYS);
        // A speculative attempt would print its rows a second time.
        writer.setSupportsConcurrentExecutionAttempts(false);
        return messages;
    }
}
