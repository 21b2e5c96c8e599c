package io.flinkmpc.binding;

import io.flinkmpc.pages.PageSink;
import io.flinkmpc.runtime.PageReader;
import io.flinkmpc.runtime.Tally;
import io.flinkmpc.runtime.TaskContext;
import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.values.JavaValues;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import org.apache.flink.api.common.serialization.SerializerConfig;

/**
 * One pass over a stream for all the atoms that name it. Columns that none reads are never encoded.
 *
 * @param <T> the type of the records
 */
final class Scan<T> implements PageReader<T> {
    private static final long serialVersionUID = 1L;

    private final Schema schema;
    private final TupleEncoder<T> encoder;
    private final Projection[] projections;
    private final JavaValues[] objects;
    private final boolean[] needed;

    Scan(
            Schema schema,
            TupleEncoder<T> encoder,
            List<Projection> projections,
            SerializerConfig config) {
        this.schema = schema;
        this.encoder = encoder;
        this.projections = projections.toArray(Projection[]::new);
        this.needed = new boolean[schema.size()];
        projections.forEach(atom -> atom.columns().forEach(column -> needed[column] = true));
        this.objects =
                schema.types().stream()
                        .map(type -> new JavaValues(type, config))
                        .toArray(JavaValues[]::new);
    }

    @Override
    public String name() {
        return schema.relation();
    }

    @Override
    public List<Integer> inputs() {
        return Projection.inputs(List.of(projections));
    }

    @Override
    public int sourceOf(int column) {
        Projection.Field field = projections[0].fields().get(column);
        return field.conversion() == null ? field.column() : -1;
    }

    @Override
    public Reading<T> open(TaskContext task, IntFunction<PageSink> inputs) {
        Projector[] projectors = new Projector[projections.length];
        for (int atom = 0; atom < projectors.length; atom++) {
            List<KeySampler> samplers =
                    projections[atom].keys().stream()
                            .map(key -> new KeySampler(key, objects, task.index()))
                            .toList();
            projectors[atom] =
                    new Projector(
                            projections[atom], samplers, inputs.apply(projections[atom].input()));
        }
        CellSink sink = new CellSink(schema, objects, needed, projectors, task);
        return new Reading<>() {
            @Override
            public void read(T record) throws Exception {
                encoder.encode(record, sink);
            }

            @Override
            public Map<Integer, Tally.Input> finish() {
                sink.flush();
                Map<Integer, Tally.Input> sizes = new TreeMap<>();
                for (int atom = 0; atom < projectors.length; atom++) {

                    sizes.put(projections[atom].input(), projectors[atom].finish(sink.rows()));
                }
                return sizes;
            }
        };
    }
}
