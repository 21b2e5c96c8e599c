package io.flinkmpc.pages;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.annotation.Internal;

/**
 * The name and role of a column. Columns with one name and different roles are different columns.
 * Where only attributes can occur, as in keys and conditions, a plain name stands for one.
 */
@Internal
public record Label(String name, ColumnRole role) {
    /** What a join does with a column that several of its relations have. */
    public enum ColumnRole {
        /** The relations must agree on it. */
        ATTRIBUTE,
        /** Their values are multiplied, in a semiring. */
        ANNOTATION,
        /** Nothing: it is an algorithm's note on a tuple, such as a degree. */
        STATISTIC
    }

    public static Label attribute(String name) {
        return new Label(name, ColumnRole.ATTRIBUTE);
    }

    public static Label annotation(String name) {
        return new Label(name, ColumnRole.ANNOTATION);
    }

    public static Label statistic(String name) {
        return new Label(name, ColumnRole.STATISTIC);
    }

    public static List<Label> attributes(List<String> names) {
        return names.stream().map(Label::attribute).toList();
    }

    /** Some attributes, followed by other columns. */
    public static List<Label> concat(List<String> attributes, List<Label> others) {
        return Stream.concat(attributes.stream().map(Label::attribute), others.stream()).toList();
    }

    /** The names of the attributes among some columns. */
    public static List<String> attributeNames(Collection<Label> columns) {
        return columns.stream().filter(Label::isAttribute).map(Label::name).toList();
    }

    /** A join's key in the name of an operator or step: {@code on [a, b]}. */
    public static String onKey(List<String> key) {
        return key.isEmpty() ? "without a key" : "on " + key;
    }

    public boolean isAttribute() {
        return role == ColumnRole.ATTRIBUTE;
    }

    public boolean isAnnotation() {
        return role == ColumnRole.ANNOTATION;
    }

    public boolean isStatistic() {
        return role == ColumnRole.STATISTIC;
    }

    // Columns are looked up for each page, and the generated method is slow until it is compiled.
    @Override
    public boolean equals(Object other) {
        return other instanceof Label label && role == label.role && name.equals(label.name);
    }

    // An enum's own hash differs between JVMs, and all workers must derive the same plan.
    @Override
    public int hashCode() {
        return 31 * name.hashCode() + role.name().hashCode();
    }

    @Override
    public String toString() {
        return isAttribute() ? name : name + " (" + role + ")";
    }
}
