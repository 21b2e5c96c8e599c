package io.flinkmpc;

import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.semiring.Semiring;
import io.flinkmpc.spi.MpcInput;
import io.flinkmpc.spi.ResultDecoder;

import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.types.Row;

import java.util.BitSet;

/** Adds a multi-way join or join-aggregate to a Flink batch job. */
public final class MpcJoin {
    private final Rule rule;

    private MpcJoin(Rule rule) {
        this.rule = rule;
    }

    /** Starts from a rule's text. */
    public static MpcJoin of(String rule) {
        return of(Rule.parse(rule));
    }

    /** Starts from a rule. */
    public static MpcJoin of(Rule rule) {
        return new MpcJoin(rule);
    }

    /** The query. */
    public Rule rule() {
        return rule;
    }

    /** Gives a relation its rows: {@code Row}s, tuples or POJOs. */
    public MpcJoin input(String relation, DataStream<?> rows) {
        return this;
    }

    /** Gives a relation its records and the means to read them. */
    @Internal
    public MpcJoin input(String relation, MpcInput<?> input) {
        return this;
    }

    /** Adds a last result column, aggregated over a semiring and grouped by the head's variables. */
    public <T> MpcJoin aggregate(String column, Semiring<T> semiring, TypeInformation<T> type) {
        return this;
    }

    /** Names the column of a relation that holds its rows' semiring values. */
    public MpcJoin annotation(String relation, String column) {
        return this;
    }

    /** Sets p, the number of workers. The default is the environment's parallelism. */
    public MpcJoin parallelism(int workers) {
        return this;
    }

    /** Forces an algorithm. The default is {@link Algorithm#AUTO}. */
    public MpcJoin algorithm(Algorithm algorithm) {
        return this;
    }

    /** Names this join's operators in the web UI. The default is the rule's name. */
    public MpcJoin name(String name) {
        return this;
    }

    /** The positions of the columns of a relation that the rule reads. */
    public BitSet usedColumns(String relation) {
        throw new UnsupportedOperationException();
    }

    /** Says how the query will run. It needs no inputs. */
    public Explanation explain() {
        throw new UnsupportedOperationException();
    }

    /** Adds the join to its inputs' job. */
    public MpcResult<Row> build() {
        throw new UnsupportedOperationException();
    }

    /** Adds the join to its inputs' job, with a result of any record type. */
    @Internal
    public <T> MpcResult<T> build(ResultDecoder.Factory<T> decoder) {
        throw new UnsupportedOperationException();
    }
}
