package io.flinkmpc.runtime;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.CustomSinkOperatorUidHashes;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSink;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.StreamOperatorFactory;

/**
 * The output of the last round. The next operator starts with parallelism p instead of the
 * environment's, so that it chains; with any other, Flink would first store the whole result.
 *
 * @param <T> the type of the records
 */
final class ResultStream<T> extends DataStream<T> {
    ResultStream(StreamExecutionEnvironment environment, Transformation<T> rows) {
        super(environment, rows);
    }

    @Override
    protected <R> SingleOutputStreamOperator<R> doTransform(
            String name, TypeInformation<R> type, StreamOperatorFactory<R> operator) {
        return super.doTransform(name, type, operator).setParallelism(getParallelism());
    }

    @Override
    public DataStreamSink<T> sinkTo(Sink<T> sink, CustomSinkOperatorUidHashes hashes) {
        return super.sinkTo(sink, hashes).setParallelism(getParallelism());
    }

    /** Flink 2 has moved the interface, and never calls this. */
    @Override
    @SuppressWarnings("deprecation") // Users of Flink 1.20 still have such sinks.
    public DataStreamSink<T> addSink(
            org.apache.flink.streaming.api.functions.sink.SinkFunction<T> sink) {
        return super.addSink(sink).setParallelism(getParallelism());
    }

    @Override
    public DataStreamSink<T> print() {
        return super.print().setParallelism(getParallelism());
    }

    @Override
    public DataStreamSink<T> print(String prefix) {
        return super.print(prefix).setParallelism(getParallelism());
    }
}
