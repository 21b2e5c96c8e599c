package io.flinkmpc.binding;

import io.flinkmpc.binding.Projection.Field;
import io.flinkmpc.pages.Label;
import io.flinkmpc.primitives.Relation;
import io.flinkmpc.rounds.PlanBuilder;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One input of a primitive: its keys, then all its columns untouched, then any annotation.
 *
 * @param input its number in the plan
 * @param keys how the keys are read
 * @param payload the number of columns that are carried along
 */
record Operand(int input, List<Field> keys, int payload) implements Serializable {
    /** The name of the annotation. */
    static final Label TERM = Label.annotation("term");

    /** The names of the keys, which all operands share. */
    List<String> keyNames() {
        return IntStream.rangeClosed(1, keys.size()).mapToObj(index -> "key " + index).toList();
    }

    List<String> payloadNames() {
        return IntStream.range(0, payload).mapToObj(column -> "_" + input + "." + column).toList();
    }

    /** Adds the next input to a plan, with more columns at its end. */
    Relation open(PlanBuilder plan, Label... more) {
        List<Label> columns =
                Label.concat(Relation.concat(keyNames(), payloadNames()), List.of(more));
        return new Relation(plan.input(columns.size()), columns);
    }

    /** Keeps the carried columns of a relation, and some that a primitive has added. */
    Relation result(PlanBuilder plan, Relation relation, Label... added) {
        return relation.project(plan, Label.concat(payloadNames(), List.of(added)));
    }
}
