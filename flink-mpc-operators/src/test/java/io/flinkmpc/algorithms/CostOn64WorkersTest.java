package io.flinkmpc.algorithms;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;

@Tag("slow")
class CostOn64WorkersTest extends CostBounds {
    @Override
    IntStream workers() {
        return IntStream.of(64);
    }
}
