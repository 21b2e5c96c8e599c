package io.flinkmpc.sql.planner.trees;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.flink.annotation.Internal;

/** Writes ORDER BY and LIMIT for people to read. */
@Internal
public final class Orderings {
    private Orderings() {}

    /** Those that apply to the rows of a tree. */
    public static List<String> atTopOf(RelNode tree) {
        if (tree instanceof Project project) {
            return atTopOf(project.getInput());
        }
        return tree instanceof Sort sort ? of(sort) : List.of();
    }

    private static List<String> of(Sort sort) {
        List<String> lines = new ArrayList<>();
        StringJoiner keys = new StringJoiner(", ", "ORDER BY ", "");
        for (RelFieldCollation key : sort.getCollation().getFieldCollations()) {
            boolean descending = key.getDirection().isDescending();
            // In Flink, NULL is the smallest value unless the query says otherwise.
            boolean usual =
                    (key.nullDirection == RelFieldCollation.NullDirection.LAST) == descending;
            keys.add(
                    ColumnNames.of(sort.getInput(), key.getFieldIndex())
                            + (descending ? " DESC" : "")
                            + (usual ? "" : " NULLS " + key.nullDirection));
        }
        if (!sort.getCollation().getFieldCollations().isEmpty()) {
            lines.add(keys.toString());
        }
        Printer printer = new Printer(sort.getCluster().getRexBuilder(), List.of());
        if (sort.fetch != null) {
            lines.add("LIMIT " + printer.print(sort.fetch));
        }
        if (sort.offset != null) {
            lines.add("OFFSET " + printer.print(sort.offset));
        }
        return lines;
    }
}
