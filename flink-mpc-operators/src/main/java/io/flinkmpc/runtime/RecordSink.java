package io.flinkmpc.runtime;

import java.util.List;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.LatencyMarker;
import org.apache.flink.streaming.runtime.streamrecord.RecordAttributes;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.ExceptionInChainedOperatorException;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.apache.flink.util.OutputTag;
import org.apache.flink.util.function.ThrowingConsumer;

/** The output of an operator that runs inside a scan, and emits nothing but records. */
record RecordSink(ThrowingConsumer<StreamRecord<Object>, Exception> next)
        implements Output<StreamRecord<Object>> {

    /** Gives each record to several sinks. They may change its wrapper, but not its value. */
    static RecordSink toAll(List<RecordSink> sinks) {
        if (sinks.size() == 1) {
            return sinks.get(0);
        }
        RecordSink[] all = sinks.toArray(RecordSink[]::new);
        return new RecordSink(
                record -> {
                    Object value = record.getValue();
                    for (RecordSink sink : all) {
                        sink.next.accept(record.replace(value));
                    }
                });
    }

    @Override
    public void collect(StreamRecord<Object> record) {
        try {
            next.accept(record);
        } catch (Exception e) {
            throw new ExceptionInChainedOperatorException(e);
        }
    }

    @Override
    public <X> void collect(OutputTag<X> tag, StreamRecord<X> record) {
        throw new IllegalStateException("An operator before a scan has a side output");
    }

    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void emitWatermarkStatus(WatermarkStatus status) {}

    @Override
    public void emitLatencyMarker(LatencyMarker marker) {}

    @Override
    public void emitRecordAttributes(RecordAttributes attributes) {}

    @Override
    public void close() {}
}
