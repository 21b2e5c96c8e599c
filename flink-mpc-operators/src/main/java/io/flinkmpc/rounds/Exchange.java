package io.flinkmpc.rounds;

import java.util.function.ObjIntConsumer;
import org.apache.flink.annotation.Internal;

/**
 * The ways out of one task.
 *
 * @param outputs takes each block with the round that it goes to, or a scan's {@linkplain
 *     ExchangeRouting#scanOf number}
 */
@Internal
public record Exchange(ExchangeRouting.Stage stage, ObjIntConsumer<Block> outputs) {
    /** Sends a block on, if a later round reads its table. */
    void forward(Block block) {
        Integer round = stage.roundOfTable().get(block.table());
        if (round != null) {
            outputs.accept(block, round);
        }
    }

    boolean carries(Table table) {
        return stage.roundOfTable().containsKey(table.id());
    }

    /** Tells the rounds whose roll this stage calls that a worker has to be played. */
    public void call(int worker) {
        stage.calls().forEach(round -> outputs.accept(Block.rollCall(worker), round));
    }
}
