package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.planner.plan.PhysicalPlan;
import io.flinkmpc.runtime.PageReader;
import io.flinkmpc.runtime.PageWriter;
import io.flinkmpc.runtime.Program;
import io.flinkmpc.spi.ResultColumn;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.TupleEncoder;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.serialization.SerializerConfig;

/** An untyped program, with the means to feed it typed inputs and to type its result. */
@Internal
public final class BoundProgram {
    private final Program program;
    private final Map<Schema, List<Projection>> projections;
    private final List<ResultColumn> columns;
    private final List<Outcome> outcomes;
    private final SerializerConfig config;

    BoundProgram(
            Program program,
            Map<Schema, List<Projection>> projections,
            ResultLayout layout,
            SerializerConfig config) {
        this.program = program;
        this.projections = Map.copyOf(projections);
        this.columns = layout.columns();
        this.outcomes = layout.outcomes();
        this.config = config;
    }

    public Program program() {
        return program;
    }

    /** The plan of a join; empty for a primitive. */
    public Optional<PhysicalPlan> physicalPlan() {
        return program instanceof JoinProgram join
                ? Optional.of(join.physical())
                : Optional.empty();
    }

    /** For each stream, the inputs of the plan that it feeds. */
    public List<List<Integer>> inputsOfScan() {
        return projections.values().stream()
                .map(Projection::inputs)
                .sorted(Comparator.comparing(inputs -> inputs.get(0)))
                .toList();
    }

    /** The join keys of an input of the plan. */
    public List<JoinKey> keysOf(int input) {
        return projections.values().stream()
                .flatMap(List::stream)
                .filter(atom -> atom.input() == input)
                .flatMap(atom -> atom.keys().stream())
                .toList();
    }

    public List<ResultColumn> columns() {
        return columns;
    }

    /** The reader of one of the inputs that this was bound to. */
    public <T> PageReader<T> reader(Schema input, TupleEncoder<T> encoder) {
        return new Scan<>(input, encoder, Objects.requireNonNull(projections.get(input)), config);
    }

    public <T> PageWriter<T> writer(ResultDecoder.Factory<T> decoder) {
        return new ResultWriter<>(outcomes, decoder.create(columns()), config);
    }
}
