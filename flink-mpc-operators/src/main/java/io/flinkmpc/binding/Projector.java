package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Arithmetic;
import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.aggregates.Slot;
import io.flinkmpc.binding.Projection.Constant;
import io.flinkmpc.binding.Projection.Field;
import io.flinkmpc.binding.Projection.Repeat;
import io.flinkmpc.local.hash.SortedGroups;
import io.flinkmpc.pages.Column;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.runtime.Tally;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.KeyConversion;
import java.util.List;

/**
 * Applies a projection to pages of rows. Columns that need no conversion are shared as they are.
 */
final class Projector {
    private final Projection projection;
    private final Factor[][] factors;
    private final PageSink sink;
    private final List<KeySampler> samplers;
    private final Cell value = new Cell();
    private final Cell first = new Cell();
    private final Cell second = new Cell();
    private long kept;

    Projector(Projection projection, List<KeySampler> samplers, PageSink sink) {
        this.samplers = samplers;
        this.projection = projection;
        this.factors =
                projection.slots().stream()
                        .map(slot -> ownFactors(slot, projection.input()))
                        .toArray(Factor[][]::new);
        this.sink = sink;
    }

    private static Factor[] ownFactors(Slot slot, int atom) {
        return slot.factors().stream()
                .filter(factor -> factor.atom() == atom)
                .toArray(Factor[]::new);
    }

    void add(Page all) {
        boolean selects = !projection.constants().isEmpty() || !projection.repeats().isEmpty();
        Page selected = selects ? all.filter(row -> isSelected(all, row)) : all;
        samplers.forEach(sampler -> sampler.add(selected));
        Page rows = withKeys(selected);
        Column[] columns = new Column[projection.fields().size() + factors.length];
        int index = 0;
        for (Field field : projection.fields()) {
            columns[index++] =
                    field.conversion() == null
                            ? rows.column(field.column())
                            : converted(rows, field);
        }
        for (int slot = 0; slot < factors.length; slot++) {
            columns[index++] =
                    annotations(rows, projection.slots().get(slot).arithmetic(), factors[slot]);
        }
        kept += rows.rows();
        sink.add(new Page(rows.rows(), columns));
    }

    /** Sends what is left. Takes the number of rows that were read. */
    Tally.Input finish(long read) {
        sink.flush();
        return new Tally.Input(read, kept, samplers.stream().map(KeySampler::finish).toList());
    }

    /** Without the rows that have NULL in a required field, or a value that no key can equal. */
    private Page withKeys(Page rows) {
        int[] kept = null;
        int count = rows.rows();
        for (Field field : projection.fields()) {
            Column column = rows.column(field.column());
            if (field.conversion() != null || (field.required() && column.hasNulls())) {
                kept = kept == null ? SortedGroups.identity(count) : kept;
                int before = count;
                count = 0;
                for (int at = 0; at < before; at++) {
                    int row = kept[at];
                    kept[count] = row;
                    count +=
                            (field.conversion() == null
                                            ? !column.isNull(row)
                                            : read(rows, row, field, first))
                                    ? 1
                                    : 0;
                }
            }
        }
        return kept == null || count == rows.rows() ? rows : rows.view(kept, count);
    }

    private boolean isSelected(Page rows, int row) {
        for (Constant constant : projection.constants()) {
            if (!read(rows, row, constant.field(), first) || !first.matches(constant.key())) {
                return false;
            }
        }
        for (Repeat repeat : projection.repeats()) {
            if (!read(rows, row, repeat.first(), first)
                    || !read(rows, row, repeat.second(), second)
                    || !first.matches(second)) {
                return false;
            }
        }
        return true;
    }

    private Column converted(Page rows, Field field) {
        Column column = new Column();
        for (int row = 0; row < rows.rows(); row++) {
            read(rows, row, field, first);
            first.appendTo(column);
        }
        return column;
    }

    /** Reads a field's value into {@code target}; false if the row is dropped for it. */
    private boolean read(Page rows, int row, Field field, Cell target) {
        Column column = rows.column(field.column());
        KeyConversion conversion = field.conversion();
        if (conversion == null || column.isNull(row)) {
            return !target.load(column, row).isNull() || !field.required();
        }
        return conversion.convert(value.load(column, row), target);
    }

    private Column annotations(Page rows, Arithmetic arithmetic, Factor[] own) {
        arithmetic.one(first);
        if (own.length == 0 && first.isWord()) {
            return Column.repeat(first.word(), rows.rows());
        }
        if (own.length == 1 && arithmetic.takesAsItIs(own[0])) {
            return rows.column(own[0].column());
        }
        Column column = new Column();
        for (int row = 0; row < rows.rows(); row++) {
            annotate(rows, row, arithmetic, own).appendTo(column);
        }
        return column;
    }

    private Cell annotate(Page rows, int row, Arithmetic arithmetic, Factor[] own) {
        arithmetic.one(first);
        for (Factor factor : own) {
            arithmetic.multiplyByValue(
                    first, value.load(rows.column(factor.column()), row), factor);
        }
        return first;
    }
}
