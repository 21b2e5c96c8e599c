package io.flinkmpc.algorithms;

import java.util.stream.IntStream;

class CostOnFewWorkersTest extends CostBounds {
    @Override
    IntStream workers() {
        return IntStream.of(3, 8, 16);
    }
}
