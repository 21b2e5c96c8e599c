package io.flinkmpc.runtime;

import io.flinkmpc.rounds.Block;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/** The Flink type of blocks, which keeps them away from Kryo. */
@Internal
public final class BlockType extends TypeInformation<Block> {
    public static final BlockType INSTANCE = new BlockType();

    private static final long serialVersionUID = 1L;

    private BlockType() {}

    @Override
    public TypeSerializer<Block> createSerializer(SerializerConfig config) {
        return BlockSerializer.INSTANCE;
    }

    /** Flink 1.20 demands this overload; Flink 2 no longer declares it. */
    @SuppressWarnings({"deprecation", "MissingOverride"})
    public TypeSerializer<Block> createSerializer(ExecutionConfig config) {
        return BlockSerializer.INSTANCE;
    }

    @Override
    public boolean isBasicType() {
        return false;
    }

    @Override
    public boolean isTupleType() {
        return false;
    }

    @Override
    public int getArity() {
        return 1;
    }

    @Override
    public int getTotalFields() {
        return 1;
    }

    @Override
    public Class<Block> getTypeClass() {
        return Block.class;
    }

    @Override
    public boolean isKeyType() {
        return false;
    }

    @Override
    public boolean canEqual(@Nullable Object other) {
        return other instanceof BlockType;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return canEqual(other);
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        return "Block";
    }
}
