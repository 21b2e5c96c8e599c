package io.flinkmpc.binding;

import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.TupleEncoder;
import io.flinkmpc.spi.TupleSink;
import io.flinkmpc.values.FlinkTypes;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.CompositeType;
import org.apache.flink.api.java.tuple.Tuple;
import org.apache.flink.api.java.typeutils.PojoTypeInfo;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;

/**
 * Reads {@code Row}s, tuples, POJOs and single values as tuples. The columns of a POJO are its
 * fields in the order of their declaration, those of its superclasses first.
 *
 * @param <T> the type of the records
 */
@Internal
public final class RecordEncoder<T> implements TupleEncoder<T> {
    private static final long serialVersionUID = 1L;

    private enum Shape {
        ROW,
        TUPLE,
        POJO,
        VALUE
    }

    private final TypeInformation<T> type;
    private final Shape shape;
    private final Schema schema;

    /** For each column, its position among the record's fields. */
    private final int[] positions;

    @Nullable private transient Field[] pojoFields;

    private RecordEncoder(
            String relation, TypeInformation<T> type, Shape shape, List<String> names) {
        this.type = type;
        this.shape = shape;
        this.positions = new int[names.size()];
        List<ColumnType> types = new ArrayList<>();
        for (int column = 0; column < positions.length; column++) {
            TypeInformation<?> field = type;
            if (type instanceof CompositeType<?> fields) {
                positions[column] = fields.getFieldIndex(names.get(column));
                if (positions[column] < 0) {
                    throw new QueryException(
                            "Input %s has no field %s; it has %s"
                                    .formatted(
                                            relation,
                                            names.get(column),
                                            String.join(", ", fields.getFieldNames())));
                }
                field = fields.getTypeAt(positions[column]);
            }
            types.add(FlinkTypes.columnType(field));
        }
        this.schema = new Schema(relation, names, types);
    }

    /**
     * Reads the named fields of records of a type, or all fields if none is named.
     *
     * @throws QueryException if the type does not tell what the fields are
     */
    public static <T> RecordEncoder<T> of(
            String relation, TypeInformation<T> type, List<String> fields) {
        if (type instanceof CompositeType<T> composite) {
            List<String> all = Arrays.asList(composite.getFieldNames());
            if (type instanceof PojoTypeInfo) {
                List<String> names = fields.isEmpty() ? declared(type.getTypeClass(), all) : fields;
                return new RecordEncoder<>(relation, type, Shape.POJO, names);
            }
            boolean row = type.getTypeClass() == Row.class;
            if (row || Tuple.class.isAssignableFrom(type.getTypeClass())) {
                return new RecordEncoder<>(
                        relation,
                        type,
                        row ? Shape.ROW : Shape.TUPLE,
                        fields.isEmpty() ? all : fields);
            }
        } else if (FlinkTypes.columnType(type).objectType() == null && fields.isEmpty()) {
            return new RecordEncoder<>(relation, type, Shape.VALUE, List.of("value"));
        }
        throw new QueryException(
                ("Cannot tell the columns of input %s from its type, %s. Use tuples, POJOs, or Rows"
                                + " with a declared type, as in returns(Types.ROW(Types.LONG,"
                                + " Types.STRING)); give a Table to the SQL module")
                        .formatted(relation, type));
    }

    /** Flink lists a POJO's fields by name, which is not the order that its author has in mind. */
    private static List<String> declared(Class<?> pojo, List<String> fields) {
        List<Class<?>> lineage = new ArrayList<>();
        for (Class<?> current = pojo; current != null; current = current.getSuperclass()) {
            lineage.add(current);
        }
        Collections.reverse(lineage);
        return lineage.stream()
                .flatMap(current -> Arrays.stream(current.getDeclaredFields()))
                .map(Field::getName)
                .filter(fields::contains)
                .distinct()
                .toList();
    }

    public Schema schema() {
        return schema;
    }

    @Override
    public void encode(T record, TupleSink sink) throws IllegalAccessException {
        boolean byName = shape == Shape.ROW && check((Row) record);
        for (int column = 0; column < positions.length; column++) {
            if (sink.needs(column)) {
                sink.setObject(
                        column,
                        byName
                                ? ((Row) record).getField(schema.names().get(column))
                                : field(record, positions[column]));
            }
        }
        sink.endTuple();
    }

    /**
     * Refuses a row that is not a tuple of this input; returns whether it has only named fields.
     */
    private boolean check(Row row) {
        if (row.getKind() != RowKind.INSERT) {
            throw new QueryException(
                    "Input %s holds a row of kind %s, but a join reads only inserted rows"
                            .formatted(schema.relation(), row.getKind()));
        }
        if (row.getFieldNames(false) != null) {
            return true;
        }
        if (row.getArity() != type.getArity()) {
            throw new QueryException(
                    "Input %s holds a row of %s fields, but its type has %s"
                            .formatted(schema.relation(), row.getArity(), type.getArity()));
        }
        return false;
    }

    private @Nullable Object field(T record, int position) throws IllegalAccessException {
        return switch (shape) {
            case ROW -> ((Row) record).getField(position);
            case TUPLE -> ((Tuple) record).getField(position);
            case POJO -> pojoFields()[position].get(record);
            case VALUE -> record;
        };
    }

    private Field[] pojoFields() {
        if (pojoFields == null) {
            pojoFields =
                    IntStream.range(0, type.getArity())
                            .mapToObj(at -> ((PojoTypeInfo<T>) type).getPojoFieldAt(at).getField())
                            .toArray(Field[]::new);
            Field.setAccessible(pojoFields, true);
        }
        return pojoFields;
    }
}
