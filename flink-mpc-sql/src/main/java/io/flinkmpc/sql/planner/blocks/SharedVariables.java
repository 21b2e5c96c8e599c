package io.flinkmpc.sql.planner.blocks;

import io.flinkmpc.sql.planner.keys.Key;
import io.flinkmpc.sql.planner.levels.Level;
import io.flinkmpc.sql.planner.levels.WideRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** Gathers the values that keys make equal into the variables on which a rule joins. */
final class SharedVariables {
    /**
     * One variable.
     *
     * @param bound the values that bind it
     * @param kept those of them that it equals in the rule's result too. The key of an outer join's
     *     right side is not among them: without a match it is NULL, and the variable is not.
     */
    record Shared(Set<RexNode> bound, Set<RexNode> kept) {
        static Shared of(Collection<RexNode> values) {
            return new Shared(new LinkedHashSet<>(values), new LinkedHashSet<>(values));
        }
    }

    /** A value of a group that must equal a variable of the level around it. */
    private record Import(Shared variable, RexNode value) {}

    private final WideRow row;
    private final ImpliedFilters filters;
    private final List<Shared> all = new ArrayList<>();

    private SharedVariables(WideRow row, ImpliedFilters filters) {
        this.row = row;
        this.filters = filters;
    }

    /** Also lets the filters on each value follow its keys. */
    static List<Shared> of(JoinBlock block, ImpliedFilters filters) {
        SharedVariables variables = new SharedVariables(block.row(), filters);
        variables.add(block.top(), List.of());
        return variables.all;
    }

    /** The key that a condition of a level is, between two of the level's own leaves. */
    static Optional<Key> keyOf(WideRow row, Level level, RexNode condition) {
        return level.holds(row, condition)
                ? row.keyOf(condition, ImmutableBitSet.of())
                : Optional.empty();
    }

    private void add(Level level, List<Import> imports) {
        List<Set<RexNode>> classes = equalValues(level);
        Map<RexNode, Shared> here = new HashMap<>();
        for (Import key : imports) {
            Set<RexNode> values =
                    classes.stream()
                            .filter(equal -> equal.contains(key.value))
                            .findFirst()
                            .orElse(Set.of(key.value));
            classes.remove(values);
            if (level.holds(row, key.value)) {
                filters.share(key.variable.kept, values);
                filters.share(values, values);
                values.forEach(value -> here.putIfAbsent(value, key.variable));
            }
            key.variable.bound.addAll(values);
        }
        for (Set<RexNode> values : classes) {
            filters.share(values, values);
            Shared variable = created(Shared.of(values));
            values.forEach(value -> here.put(value, variable));
        }
        level.groups().forEach(group -> add(group, importsOf(level, group, here)));
    }

    private List<Import> importsOf(Level level, Level group, Map<RexNode, Shared> here) {
        List<Import> imports = new ArrayList<>();
        for (RexNode conjunct : group.on()) {
            Key key = level.keyTo(row, group, conjunct).orElse(null);
            if (key != null && group.role() == JoinRelType.FULL) {
                created(
                        new Shared(
                                new LinkedHashSet<>(List.of(key.left(), key.right())), Set.of()));
            } else if (key != null) {
                Shared variable =
                        here.computeIfAbsent(
                                key.left(), value -> created(Shared.of(List.of(value))));
                imports.add(new Import(variable, key.right()));
            }
        }
        return imports;
    }

    private Shared created(Shared variable) {
        all.add(variable);
        return variable;
    }

    private List<Set<RexNode>> equalValues(Level level) {
        List<Set<RexNode>> classes = new ArrayList<>();
        for (RexNode condition : level.conditions()) {
            keyOf(row, level, condition).ifPresent(key -> equate(classes, key));
        }
        return classes;
    }

    private static void equate(List<Set<RexNode>> classes, Key key) {
        Set<RexNode> merged = new LinkedHashSet<>();
        for (Iterator<Set<RexNode>> sets = classes.iterator(); sets.hasNext(); ) {
            Set<RexNode> values = sets.next();
            if (values.contains(key.left()) || values.contains(key.right())) {
                merged.addAll(values);
                sets.remove();
            }
        }
        merged.add(key.left());
        merged.add(key.right());
        classes.add(merged);
    }
}
