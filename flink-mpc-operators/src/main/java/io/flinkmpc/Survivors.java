package io.flinkmpc;

import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;
import org.apache.flink.util.Collector;

/** For each atom of a join, the rows of its input that are in at least one result. */
public final class Survivors {
    private final MpcResult<Row> envelopes;

    Survivors(MpcResult<Row> envelopes) {
        this.envelopes = envelopes;
    }

    /** The surviving rows of one atom, counted from 0, with all their columns and duplicates. */
    public DataStream<Row> rows(int atom) {
        DataStream<Row> all = envelopes.rows();
        return all.flatMap(new Open(atom), ((RowTypeInfo) all.getType()).<Row>getTypeAt(atom))
                .name("rows of atom " + atom);
    }

    /** Reads the load report from a finished job; {@code out} counts the rows of all atoms. */
    public LoadReport report(JobExecutionResult job) {
        return envelopes.report(job);
    }

    private record Open(int atom) implements FlatMapFunction<Row, Row> {
        @Override
        public void flatMap(Row envelope, Collector<Row> out) {
            if (envelope.getField(atom) instanceof Row row) {
                out.collect(row);
            }
        }
    }
}
