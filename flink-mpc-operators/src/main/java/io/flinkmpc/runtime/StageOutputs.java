package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import io.flinkmpc.rounds.ExchangeRouting;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.operators.Output;
import org.apache.flink.streaming.api.transformations.SideOutputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/**
 * The outputs of an operator that sends blocks: the main one to its first round, and a side output
 * to each other stage.
 */
final class StageOutputs {
    private StageOutputs() {}

    /** The streams of such an operator, by the number of the stage that they go to. */
    static IntFunction<Transformation<Block>> streams(
            ExchangeRouting.Stage stage, Transformation<Block> operator) {
        return to ->
                isMain(stage, to) ? operator : new SideOutputTransformation<>(operator, tag(to));
    }

    /** Takes each block with the number of its stage. */
    static ObjIntConsumer<Block> of(
            ExchangeRouting.Stage stage, Output<?> output, Consumer<Block> main) {
        return (block, to) -> {
            if (isMain(stage, to)) {
                main.accept(block);
            } else {
                output.collect(tag(to), new StreamRecord<>(block));
            }
        };
    }

    private static boolean isMain(ExchangeRouting.Stage stage, int to) {
        return stage.outputs().indexOf(to) == 0;
    }

    private static OutputTag<Block> tag(int to) {
        return new OutputTag<>("to " + to, BlockType.INSTANCE);
    }
}
