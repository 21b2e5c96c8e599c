package io.flinkmpc.local.conditions;

import io.flinkmpc.pages.Label;
import io.flinkmpc.pages.Page;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.annotation.Internal;

/** A predicate on some attributes. An instance may have scratch space, and serves one thread. */
@Internal
public interface Condition extends Serializable {
    List<String> attributes();

    /**
     * Clears the mark of each row that fails.
     *
     * @param operands a column for each of its {@link #attributes}
     */
    void check(Page operands, boolean[] passes);

    /** Whether some columns have all that it reads. */
    default boolean isWithin(Collection<String> columns) {
        return columns.containsAll(attributes());
    }

    /** The conditions that a join of some relations can decide, and none of them by itself. */
    static List<Condition> between(List<List<String>> relations, List<Condition> conditions) {
        if (conditions.isEmpty()) {
            return List.of();
        }
        Set<String> all = relations.stream().flatMap(List::stream).collect(Collectors.toSet());
        return conditions.stream()
                .filter(one -> one.isWithin(all) && relations.stream().noneMatch(one::isWithin))
                .toList();
    }

    /** All attributes that some conditions read. */
    static List<String> attributesOf(List<Condition> conditions) {
        return conditions.stream().flatMap(one -> one.attributes().stream()).distinct().toList();
    }

    /** Which rows of a page with named columns pass all of some conditions. */
    static boolean[] passes(Page page, List<Label> columns, List<Condition> conditions) {
        boolean[] passes = new boolean[page.rows()];
        Arrays.fill(passes, true);
        for (Condition condition : conditions) {
            int[] operands =
                    condition.attributes().stream()
                            .map(Label::attribute)
                            .mapToInt(columns::indexOf)
                            .toArray();
            condition.check(page.select(operands), passes);
        }
        return passes;
    }

    /** The rows that {@link #passes pass}. */
    static Page filter(Page page, List<Label> columns, List<Condition> conditions) {
        if (conditions.isEmpty()) {
            return page;
        }
        boolean[] passes = passes(page, columns, conditions);
        return page.filter(row -> passes[row]);
    }
}
