package io.flinkmpc.aggregates;

import io.flinkmpc.pages.Page;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.Doubles;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import javax.annotation.Nullable;

/**
 * (+, x) on DOUBLEs without rounding. {@code sum(x - y)} is {@code sum(x) - sum(y)}, and where x
 * and y are large and close, rounded sums would lose the difference.
 *
 * <p>A value is an expansion, after Shewchuk: doubles of rising size whose bits do not overlap. One
 * double is a word, and more are bytes. An infinity or NaN stands alone.
 */
final class Expansions extends Arithmetic {
    private static final long serialVersionUID = 1L;

    private static final VarHandle DOUBLES =
            MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

    private double[] parts = new double[4];
    private int size;

    /** An annotation column of expansions or plain doubles, and what it is multiplied by. */
    record Part(int column, double coefficient) implements Serializable {}

    /** The sum of those parts that are not NULL, rounded at the end. */
    record Rounded(List<Part> parts, Expansions sum) implements Numbers.Source {
        Rounded(List<Part> parts) {
            this(parts, new Expansions());
        }

        @Override
        public @Nullable Number read(Page page, int row, Cell scratch) {
            sum.size = 0;
            for (Part part : parts) {
                if (!scratch.load(page.column(part.column()), row).isNull()) {
                    sum.growByProduct(scratch, part.coefficient());
                }
            }
            return sum.size == 0 ? null : Double.valueOf(sum.rounded());
        }
    }

    @Override
    public void one(Cell target) {
        Doubles.write(1, target);
    }

    @Override
    void lift(Cell value, Factor factor, Cell target) {
        if (factor.type().isInteger()) {
            // Each half of a long is exact as a double.
            long low = value.word() & 0xFFFF_FFFFL;
            size = 0;
            grow((double) low);
            grow((double) (value.word() - low));
            write(target);
        } else {
            Doubles.write(Doubles.nearest(value, factor.type()), target);
        }
    }

    @Override
    boolean add(Cell sum, Cell term) {
        size = count(sum);
        reserve();
        for (int index = 0; index < size; index++) {
            parts[index] = part(sum, index);
        }
        for (int index = 0; index < count(term); index++) {
            grow(part(term, index));
        }
        write(sum);
        return true;
    }

    @Override
    void multiply(Cell product, Cell factor) {
        size = 0;
        double rough = part(product, count(product) - 1) * part(factor, count(factor) - 1);
        if (Double.isFinite(rough)) {
            for (int index = 0; index < count(factor); index++) {
                growByProduct(product, part(factor, index));
            }
        } else {
            grow(rough);
        }
        write(product);
    }

    private void growByProduct(Cell expansion, double multiplier) {
        for (int index = 0; index < count(expansion); index++) {
            double part = part(expansion, index);
            double product = part * multiplier;
            double error = Double.isFinite(product) ? Math.fma(part, multiplier, -product) : 0;
            if (error != 0) {
                grow(error);
            }
            grow(product);
        }
    }

    /** Adds a double to the parts, keeping each rounding error as a part of its own. */
    private void grow(double term) {
        int kept = 0;
        double carried = term;
        for (int index = 0; index < size; index++) {
            double part = parts[index];
            double sum = carried + part;
            double taken = sum - carried;
            double error = (carried - (sum - taken)) + (part - taken);
            if (error != 0) {
                parts[kept++] = error;
            }
            carried = sum;
        }
        size = Double.isFinite(carried) ? kept : 0;
        if (carried != 0 || size == 0) {
            reserve();
            parts[size++] = carried;
        }
    }

    private void reserve() {
        if (size >= parts.length) {
            parts = Arrays.copyOf(parts, 2 * size);
        }
    }

    private double rounded() {
        double sum = parts[0];
        for (int index = 1; index < size; index++) {
            sum += parts[index];
        }
        return sum;
    }

    private void write(Cell target) {
        if (size == 1) {
            Doubles.write(parts[0], target);
            return;
        }
        byte[] bytes = target.resize(Double.BYTES * size);
        for (int index = 0; index < size; index++) {
            DOUBLES.set(bytes, Double.BYTES * index, parts[index]);
        }
    }

    private static int count(Cell expansion) {
        return expansion.isWord() ? 1 : expansion.length() / Double.BYTES;
    }

    private static double part(Cell expansion, int index) {
        return expansion.isWord()
                ? Doubles.read(expansion)
                : (double) DOUBLES.get(expansion.bytes(), Double.BYTES * index);
    }
}
