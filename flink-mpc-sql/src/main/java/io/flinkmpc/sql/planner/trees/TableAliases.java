package io.flinkmpc.sql.planner.trees;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.hint.Hintable;
import org.apache.calcite.rel.hint.RelHint;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.hint.FlinkHints;

/**
 * The aliases of tables and subqueries, for explanations. During a split, each is in its tree as
 * the hint that Flink has for the same purpose. Before that it is kept aside, since Flink would
 * show the hint in its own explanations.
 */
@Internal
public final class TableAliases {
    /** Nodes are equal only to themselves, and an entry goes when its query does. */
    private static final Map<RelNode, String> NOTED =
            Collections.synchronizedMap(new WeakHashMap<>());

    private TableAliases() {}

    /** Notes the alias of a tree that is being made. */
    public static void note(RelNode tree, String alias) {
        NOTED.put(bearer(tree), alias);
    }

    /** Returns a copy of a node, which now has the node's note too. */
    public static RelNode carriedOver(RelNode node, RelNode copy) {
        Optional.ofNullable(NOTED.get(node)).ifPresent(alias -> note(copy, alias));
        return copy;
    }

    /** A tree with its noted aliases as hints. */
    public static RelNode attach(RelNode tree) {
        return Children.bottomUp(
                tree,
                (node, rebuilt) ->
                        Optional.ofNullable(NOTED.get(node))
                                .map(alias -> with(rebuilt, alias))
                                .orElse(rebuilt));
    }

    /** The node below the projections and filters at the top of a tree, which takes its alias. */
    public static RelNode bearer(RelNode tree) {
        return tree instanceof Project || tree instanceof Filter ? bearer(tree.getInput(0)) : tree;
    }

    /** A node with an alias, unless it is a join or of another kind that has none. */
    private static RelNode with(RelNode node, String alias) {
        return canBear(node)
                ? ((Hintable) dropped(node))
                        .attachHints(
                                List.of(
                                        RelHint.builder(FlinkHints.HINT_ALIAS)
                                                .hintOption(alias)
                                                .build()))
                : node;
    }

    public static Optional<String> of(RelNode tree) {
        return hintsOf(bearer(tree)).stream()
                .filter(hint -> isAlias(hint) && hint.inheritPath.isEmpty())
                .map(hint -> hint.listOptions.get(0))
                .findFirst();
    }

    /** The tree without any alias, so that equal tables are equal. */
    public static RelNode without(RelNode tree) {
        return dropped(Children.replace(tree, TableAliases::without));
    }

    /** The hints of a node that are not aliases. */
    public static List<RelHint> otherHints(RelNode node) {
        return hintsOf(node).stream().filter(hint -> !isAlias(hint)).toList();
    }

    private static RelNode dropped(RelNode node) {
        return canBear(node) && hintsOf(node).stream().anyMatch(TableAliases::isAlias)
                ? ((Hintable) node).withHints(otherHints(node))
                : node;
    }

    private static boolean canBear(RelNode node) {
        return node instanceof TableScan
                || node instanceof Aggregate
                || node instanceof Values
                || node instanceof SetOp
                || node instanceof Sort;
    }

    private static List<RelHint> hintsOf(RelNode node) {
        return node instanceof Hintable hinted ? hinted.getHints() : List.of();
    }

    private static boolean isAlias(RelHint hint) {
        return hint.hintName.equals(FlinkHints.HINT_ALIAS);
    }
}
