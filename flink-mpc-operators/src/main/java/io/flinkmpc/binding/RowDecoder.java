package io.flinkmpc.binding;

import io.flinkmpc.spi.ResultColumn;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.values.FlinkTypes;
import java.util.LinkedHashMap;
import java.util.List;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.typeutils.RowTypeInfo;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;
import org.apache.flink.types.RowUtils;
import org.apache.flink.util.Collector;

/** Emits a new {@code Row} for each result, whose fields can be read by position or by name. */
@Internal
public final class RowDecoder implements ResultDecoder<Row> {
    private static final long serialVersionUID = 1L;

    private final RowTypeInfo type;
    private final LinkedHashMap<String, Integer> positions = new LinkedHashMap<>();

    public RowDecoder(List<ResultColumn> columns) {
        this.type =
                new RowTypeInfo(
                        columns.stream()
                                .map(column -> FlinkTypes.typeInformation(column.type()))
                                .toArray(TypeInformation<?>[]::new),
                        columns.stream().map(ResultColumn::name).toArray(String[]::new));
        columns.forEach(column -> positions.put(column.name(), positions.size()));
    }

    @Override
    public TypeInformation<Row> type() {
        return type;
    }

    @Override
    public void decode(ResultPage page, Collector<Row> out) {
        int arity = positions.size();
        for (int row = 0; row < page.rows(); row++) {
            Object[] fields = new Object[arity];
            for (int column = 0; column < arity; column++) {
                fields[column] = page.getObject(column, row);
            }
            out.collect(RowUtils.createRowWithNamedPositions(RowKind.INSERT, fields, positions));
        }
    }
}
