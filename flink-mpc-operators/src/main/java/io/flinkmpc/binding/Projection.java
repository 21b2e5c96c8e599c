package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Slot;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.KeyConversion;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * How the rows of a stream become the tuples of one input of a plan: the work of one atom.
 *
 * @param input the input of the plan, which is also the atom's position
 * @param fields the tuples' columns
 * @param constants values that a row must have
 * @param repeats pairs of columns that must be equal
 * @param slots the annotations, which follow the fields
 * @param keys those whose frequent values the report names
 */
record Projection(
        int input,
        List<Field> fields,
        List<Constant> constants,
        List<Repeat> repeats,
        List<Slot> slots,
        List<JoinKey> keys)
        implements Serializable {

    /**
     * One column of a row, and how to read it.
     *
     * @param conversion how it becomes a key; null to take it as it is
     * @param required whether a row with NULL here is dropped
     */
    record Field(int column, @Nullable KeyConversion conversion, boolean required)
            implements Serializable {
        Field {
            if (conversion != null && conversion.isIdentity()) {
                conversion = null;
            }
        }

        /** A value that is only carried along. */
        static Field payload(int column) {
            return new Field(column, null, false);
        }
    }

    record Constant(Field field, Cell key) implements Serializable {}

    record Repeat(Field first, Field second) implements Serializable {}

    /** A projection that filters by nothing but its fields. */
    static Projection of(int input, List<Field> fields, List<Slot> slots) {
        return new Projection(input, List.copyOf(fields), List.of(), List.of(), slots, List.of());
    }

    /** The inputs of some projections, ascending. */
    static List<Integer> inputs(List<Projection> projections) {
        return projections.stream().map(Projection::input).sorted().toList();
    }

    /** This projection, with the first columns of the stream, untouched, after its fields. */
    Projection withPayload(int columns) {
        List<Field> all =
                Stream.concat(fields.stream(), IntStream.range(0, columns).mapToObj(Field::payload))
                        .toList();
        return new Projection(input, all, constants, repeats, slots, keys);
    }

    /** The columns of the stream that this reads. */
    IntStream columns() {
        IntStream.Builder columns = IntStream.builder();
        fields.forEach(field -> columns.add(field.column()));
        constants.forEach(constant -> columns.add(constant.field().column()));
        repeats.forEach(
                repeat -> columns.add(repeat.first().column()).add(repeat.second().column()));
        slots.stream()
                .flatMap(slot -> slot.factors().stream())
                .filter(factor -> factor.atom() == input)
                .forEach(factor -> columns.add(factor.column()));
        return columns.build();
    }
}
