package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Arithmetic;
import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.aggregates.Slot;
import io.flinkmpc.binding.Projection.Constant;
import io.flinkmpc.binding.Projection.Field;
import io.flinkmpc.binding.Projection.Repeat;
import io.flinkmpc.pages.Page;
import io.flinkmpc.pages.PageBuffer;
import io.flinkmpc.pages.PageSink;
import io.flinkmpc.values.Cell;
import java.util.Arrays;

/** Applies a projection to one row after another, and collects the tuples in a page. */
final class Projector {
    private final Field[] fields;
    private final Constant[] constants;
    private final Repeat[] repeats;
    private final Arithmetic[] arithmetics;
    private final Factor[][] factors;
    private final PageSink sink;
    private final Page page;
    private final Cell[] values;
    private final Cell[] spares;
    private final Cell first = new Cell();
    private final Cell second = new Cell();
    private long heapBytes;
    private long kept;

    Projector(Projection projection, PageSink sink) {
        this.fields = projection.fields().toArray(Field[]::new);
        this.constants = projection.constants().toArray(Constant[]::new);
        this.repeats = projection.repeats().toArray(Repeat[]::new);
        this.arithmetics =
                projection.slots().stream().map(Slot::arithmetic).toArray(Arithmetic[]::new);
        this.factors =
                projection.slots().stream()
                        .map(slot -> ownFactors(slot, projection.input()))
                        .toArray(Factor[][]::new);
        this.sink = sink;
        this.page = new Page(fields.length + arithmetics.length);
        this.values = new Cell[fields.length];
        this.spares = new Cell[fields.length];
        Arrays.setAll(spares, index -> new Cell());
    }

    private static Factor[] ownFactors(Slot slot, int atom) {
        return slot.factors().stream()
                .filter(factor -> factor.atom() == atom)
                .toArray(Factor[]::new);
    }

    void add(Cell[] row) {
        if (!passesFilters(row)) {
            return;
        }
        for (int index = 0; index < fields.length; index++) {
            Cell value = fields[index].read(row, spares[index]);
            if (value == null) {
                return;
            }
            values[index] = value;
        }
        for (int index = 0; index < fields.length; index++) {
            heapBytes += values[index].appendTo(page.column(index));
        }
        for (int slot = 0; slot < arithmetics.length; slot++) {
            arithmetics[slot].one(first);
            for (Factor factor : factors[slot]) {
                arithmetics[slot].multiplyByValue(first, row[factor.column()], factor.type());
            }
            heapBytes += first.appendTo(page.column(fields.length + slot));
        }
        page.endRows(1);
        if (page.rows() == Page.ROWS || heapBytes >= PageBuffer.LARGEST) {
            sendPage();
        }
    }

    /** Sends what is left, and returns the number of tuples in all. */
    long finish() {
        sendPage();
        sink.flush();
        return kept;
    }

    private boolean passesFilters(Cell[] row) {
        for (Constant constant : constants) {
            Cell value = constant.field().read(row, first);
            if (value == null || !value.matches(constant.key())) {
                return false;
            }
        }
        for (Repeat repeat : repeats) {
            Cell left = repeat.first().read(row, first);
            Cell right = repeat.second().read(row, second);
            if (left == null || right == null || !left.matches(right)) {
                return false;
            }
        }
        return true;
    }

    private void sendPage() {
        kept += page.rows();
        sink.add(page);
        page.clear();
        heapBytes = 0;
    }
}
