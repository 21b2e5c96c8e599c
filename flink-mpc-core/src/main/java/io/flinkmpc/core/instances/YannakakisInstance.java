package io.flinkmpc.core.instances;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/**
 * The instance of section 4.1. In a half, R1 and R2 each have N tuples in groups of d with one
 * value of b, and R3 has one tuple for each c. The second half is the mirror image on other values.
 */
final class YannakakisInstance {

    /**
     * The groups of one half. Its first {@code grouped} rows form groups of {@code degree} and the
     * rest stand alone, which reaches the sizes between two whole degrees.
     */
    private record Half(long rows, long degree, long grouped) implements Serializable {
        static Half withOutput(long rows, long out) {
            long degree = Feasibility.first(1, rows, d -> new Half(rows, d, rows).out() >= out);
            long grouped = Feasibility.first(0, rows, n -> new Half(rows, degree, n).out() >= out);
            return new Half(rows, degree, grouped);
        }

        long out() {
            long last = grouped % degree;
            return (grouped - last) * degree + last * last + rows - grouped;
        }

        long[] tuple(int relation, long row) {
            long group = row < grouped ? row / degree : row;
            return switch (relation) {
                case 0 -> new long[] {row % degree, group};
                case 1 -> new long[] {group, row};
                default -> new long[] {row, 0};
            };
        }

        long[] mirrored(int relation, long row) {
            long[] tuple = tuple(2 - relation, row);
            return new long[] {rows + tuple[1], rows + tuple[0]};
        }
    }

    private YannakakisInstance() {}

    static Instance create(int halves, long in, long out, long seed) {
        Feasibility.checkIn(in, 3L * halves);
        long rows = in / 3 / halves;
        Feasibility.checkOut(in, out, halves * rows, halves * rows * rows);
        Half half = Half.withOutput(rows, out / halves);
        Map<String, TableRecipe> tables = new HashMap<>();
        for (String name : Instances.LINE3.relations()) {
            int relation = tables.size();
            TableRecipe.Tuples tuples =
                    row ->
                            row < rows
                                    ? half.tuple(relation, row)
                                    : half.mirrored(relation, row - rows);
            tables.put(name, TableRecipe.shuffled(name, halves * rows, seed, tuples));
        }
        return new Instance(Instances.LINE3, tables, () -> OptionalLong.of(halves * half.out()));
    }
}
