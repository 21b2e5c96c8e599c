package io.flinkmpc.rounds;

import java.util.List;
import java.util.function.Consumer;

/** Local work that every worker does once, on its part of the tables that the step reads. */
record Step(String name, List<Table> reads, List<Table> writes, Consumer<Worker> work) {}
