package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Picks one scan's blocks out of an output that several scans of a {@link SourceTask} share. */
final class RelayOperator extends BatchOperator<Tuple3<Integer, Integer, Block>, Block> {
    /** The number of a scan in its task, the stage that a block goes to, and the block. */
    static final TypeInformation<Tuple3<Integer, Integer, Block>> ADDRESSED =
            Types.TUPLE(Types.INT, Types.INT, BlockType.INSTANCE);

    private static final long serialVersionUID = 1L;

    private final int scan;
    private final ExchangeRouting.Stage stage;

    RelayOperator(int scan, ExchangeRouting.Stage stage) {
        this.scan = scan;
        this.stage = stage;
    }

    @Override
    public void processElement(StreamRecord<Tuple3<Integer, Integer, Block>> element) {
        Tuple3<Integer, Integer, Block> addressed = element.getValue();
        if (addressed.f0 == scan) {
            StageOutputs.of(stage, output, collector()::collect).accept(addressed.f2, addressed.f1);
        }
    }

    @Override
    public void endInput() {}
}
