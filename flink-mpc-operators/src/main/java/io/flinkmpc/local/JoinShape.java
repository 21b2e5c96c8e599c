package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.pages.Annotation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.flink.annotation.Internal;

/**
 * The columns of a local join, by name. Relations join on the names that they share, except those
 * of annotations, whose values are multiplied.
 *
 * @param relations the columns of each relation
 * @param output the columns of the result
 * @param conditions what the results must pass. Only those are kept that this join is the first to
 *     decide: one that lies within a relation has been applied to it.
 */
@Internal
public record JoinShape(
        List<List<String>> relations,
        Map<String, Annotation> annotations,
        List<String> output,
        List<Condition> conditions) {
    public JoinShape {
        conditions = Condition.between(relations, conditions);
    }

    /** A join on equal names alone. */
    public JoinShape(
            List<List<String>> relations,
            Map<String, Annotation> annotations,
            List<String> output) {
        this(relations, annotations, output, List.of());
    }

    /** The positions of some names in a list of columns. */
    public static int[] positions(List<String> columns, List<String> names) {
        int[] positions = names.stream().mapToInt(columns::indexOf).toArray();
        if (Arrays.stream(positions).anyMatch(position -> position < 0)) {
            throw new IllegalArgumentException("Not all of " + names + " are among " + columns);
        }
        return positions;
    }

    /** The elements of a list at some positions. */
    public static <T> List<T> pick(List<T> all, List<Integer> positions) {
        return positions.stream().map(all::get).toList();
    }

    /** A part of this join, or what is left of it, with the conditions that apply there. */
    JoinShape over(List<List<String>> others, List<String> columns) {
        return new JoinShape(others, annotations, columns, conditions);
    }

    /** Whether it is two relations, with conditions that are all comparisons. */
    boolean isComparedPair() {
        return relations.size() == 2
                && !conditions.isEmpty()
                && OrderCondition.among(conditions).size() == conditions.size();
    }

    int[] positions(int relation, List<String> names) {
        return positions(relations.get(relation), names);
    }

    /** The hypergraph over the attributes that several relations hold. */
    Hypergraph keys() {
        Map<String, Integer> holders = new HashMap<>();
        relations.forEach(names -> names.forEach(name -> holders.merge(name, 1, Integer::sum)));
        Predicate<String> isKey =
                name -> holders.getOrDefault(name, 0) > 1 && !annotations.containsKey(name);
        return Hypergraph.of(
                relations.stream().map(names -> names.stream().filter(isKey).toList()).toList());
    }

    /** The output columns that a relation holds. */
    List<String> outputOf(int relation) {
        return output.stream().filter(relations.get(relation)::contains).toList();
    }
}
