package io.flinkmpc.local;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.local.conditions.Condition;
import io.flinkmpc.local.conditions.OrderCondition;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.pages.Label;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.flink.annotation.Internal;

/**
 * The columns of a local join. Relations join on the attributes that they share, and the values of
 * a shared annotation are multiplied. Statistics play no part.
 *
 * @param relations the columns of each relation
 * @param output the columns of the result
 * @param conditions what the results must pass. Only those are kept that this join is the first to
 *     decide: one that lies within a relation has been applied to it.
 */
@Internal
public record JoinShape(
        List<List<Label>> relations,
        Map<Label, Annotation> annotations,
        List<Label> output,
        List<Condition> conditions) {
    /** So many names are found faster by reading the columns than by hashing them. */
    private static final int FEW_NAMES = 8;

    public JoinShape {
        conditions =
                Condition.between(
                        relations.stream().map(Label::attributeNames).toList(), conditions);
    }

    /** A join on equal attributes alone. */
    public JoinShape(
            List<List<Label>> relations, Map<Label, Annotation> annotations, List<Label> output) {
        this(relations, annotations, output, List.of());
    }

    /** The positions of some names in a list of columns. */
    public static <T> int[] positions(List<T> columns, List<T> names) {
        int[] positions = find(columns, names);
        if (Arrays.stream(positions).anyMatch(position -> position < 0)) {
            throw new IllegalArgumentException("Not all of " + names + " are among " + columns);
        }
        return positions;
    }

    /** The first position of each name in a list of columns, or -1, in linear time. */
    public static <T> int[] find(List<T> columns, List<T> names) {
        if (names.size() <= FEW_NAMES) {
            return names.stream().mapToInt(columns::indexOf).toArray();
        }
        Map<T, Integer> positions = new HashMap<>();
        for (int at = 0; at < columns.size(); at++) {
            positions.putIfAbsent(columns.get(at), at);
        }
        return names.stream().mapToInt(name -> positions.getOrDefault(name, -1)).toArray();
    }

    /** The positions of some attributes in a list of columns. */
    public static int[] keyPositions(List<Label> columns, List<String> key) {
        return positions(columns, Label.attributes(key));
    }

    /** The elements of a list at some positions. */
    public static <T> List<T> pick(List<T> all, List<Integer> positions) {
        return positions.stream().map(all::get).toList();
    }

    /** A part of this join, or what is left of it, with the conditions that apply there. */
    public JoinShape over(List<List<Label>> others, List<Label> columns) {
        return new JoinShape(others, annotations, columns, conditions);
    }

    /** Whether it is two relations, with conditions that are all comparisons. */
    public boolean isComparedPair() {
        return relations.size() == 2
                && !conditions.isEmpty()
                && OrderCondition.among(conditions).size() == conditions.size();
    }

    public int[] keyPositions(int relation, List<String> key) {
        return keyPositions(relations.get(relation), key);
    }

    /** The attributes of each relation. */
    public List<List<String>> attributes() {
        return relations.stream().map(Label::attributeNames).toList();
    }

    public List<String> attributes(int relation) {
        return Label.attributeNames(relations.get(relation));
    }

    public List<String> outputAttributes() {
        return Label.attributeNames(output);
    }

    public List<Label> outputAnnotations() {
        return output.stream().filter(Label::isAnnotation).toList();
    }

    /** The hypergraph over the attributes that several relations hold. */
    public Hypergraph keys() {
        Map<String, Integer> holders = new HashMap<>();
        List<List<String>> attributes = attributes();
        attributes.forEach(names -> names.forEach(name -> holders.merge(name, 1, Integer::sum)));
        Predicate<String> isKey = name -> holders.getOrDefault(name, 0) > 1;
        return Hypergraph.of(
                attributes.stream().map(names -> names.stream().filter(isKey).toList()).toList());
    }

    /** The output columns that a relation holds. */
    public List<Label> outputOf(int relation) {
        return output.stream().filter(Set.copyOf(relations.get(relation))::contains).toList();
    }
}
