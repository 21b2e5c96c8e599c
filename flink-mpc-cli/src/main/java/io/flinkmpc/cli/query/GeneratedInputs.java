package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.input.TableSplit;
import io.flinkmpc.core.instances.Instance;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleSink;
import java.util.List;
import java.util.stream.IntStream;

/** The relations of an instance, which the tasks generate themselves. */
public record GeneratedInputs(Instance instance) implements Inputs {
    @Override
    public List<String> names() {
        return instance.relations();
    }

    @Override
    public InputTable inspect(String name, Demand demand, int workers) {
        List<TableColumn> columns =
                instance.columns(name).stream()
                        .map(column -> new TableColumn(column, ColumnType.BIGINT, false, 0))
                        .toList();
        List<TableSplit> splits =
                IntStream.range(0, workers)
                        .<TableSplit>mapToObj(part -> new Part(instance, name, part, workers))
                        .toList();
        return new InputTable(name, columns, splits, instance.size(name), List.of("generated"));
    }

    private record Part(Instance instance, String relation, int part, int parts)
            implements TableSplit {
        private static final long serialVersionUID = 1L;

        @Override
        public void read(List<ColumnType> types, TupleSink sink) {
            instance.generate(
                    relation,
                    part,
                    parts,
                    tuple -> {
                        for (int column = 0; column < tuple.length; column++) {
                            sink.setLong(column, tuple[column]);
                        }
                        sink.endTuple();
                    });
        }
    }
}
