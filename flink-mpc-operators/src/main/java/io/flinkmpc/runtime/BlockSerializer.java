package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import java.io.IOException;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.base.TypeSerializerSingleton;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** Writes a block as a fixed header and its page, which is already bytes. */
@Internal
public final class BlockSerializer extends TypeSerializerSingleton<Block> {
    static final BlockSerializer INSTANCE = new BlockSerializer();

    private static final long serialVersionUID = 1L;

    private BlockSerializer() {}

    @Override
    public void serialize(Block block, DataOutputView target) throws IOException {
        target.writeInt(block.target());
        target.writeInt(block.table());
        target.writeLong(block.order());
        target.writeInt(block.page().length);
        target.write(block.page());
    }

    @Override
    public Block deserialize(DataInputView source) throws IOException {
        int target = source.readInt();
        int table = source.readInt();
        long order = source.readLong();
        byte[] page = new byte[source.readInt()];
        source.readFully(page);
        return new Block(target, table, order, page);
    }

    @Override
    public Block deserialize(Block reuse, DataInputView source) throws IOException {
        return deserialize(source);
    }

    @Override
    public boolean isImmutableType() {
        return true;
    }

    @Override
    public Block createInstance() {
        return new Block(0, 0, 0, new byte[0]);
    }

    @Override
    public Block copy(Block block) {
        return block;
    }

    @Override
    public Block copy(Block block, Block reuse) {
        return block;
    }

    @Override
    public void copy(DataInputView source, DataOutputView target) throws IOException {
        serialize(deserialize(source), target);
    }

    @Override
    public int getLength() {
        return -1;
    }

    @Override
    public TypeSerializerSnapshot<Block> snapshotConfiguration() {
        return new Snapshot();
    }

    /** Flink asks every serializer for one, though blocks are never state. */
    public static final class Snapshot extends SimpleTypeSerializerSnapshot<Block> {
        public Snapshot() {
            super(() -> INSTANCE);
        }
    }
}
