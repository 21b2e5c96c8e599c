package io.flinkmpc.sql.planner.sharing;

import io.flinkmpc.sql.planner.trees.TableAliases;
import io.flinkmpc.sql.planner.trees.Trees;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.core.Values;

/** Numbers trees so that equal ones have the same number, whatever their names and aliases. */
final class Shapes {
    private final IdentityHashMap<RelNode, Integer> byNode = new IdentityHashMap<>();
    private final Map<List<Object>, Integer> byTerms = new HashMap<>();

    int of(RelNode node) {
        Integer known = byNode.get(node);
        if (known == null) {
            known = byTerms.computeIfAbsent(termsOf(node), unused -> byTerms.size());
            byNode.put(node, known);
        }
        return known;
    }

    private List<Object> termsOf(RelNode node) {
        List<Object> terms = new ArrayList<>();
        terms.add(node.getClass());
        terms.add(RelOptUtil.getFieldTypeList(node.getRowType()));
        terms.add(TableAliases.otherHints(node));
        node.getInputs().forEach(input -> terms.add(of(input)));
        if (node instanceof TableScan scan) {
            terms.add(scan.getTable().getQualifiedName());
            terms.add(scan.getTable().getClass());
        } else if (node instanceof Aggregate aggregate) {
            terms.add(
                    List.of(
                            aggregate.getGroupSet(),
                            aggregate.getGroupSets(),
                            aggregate.getAggCallList()));
        } else if (node instanceof Sort sort) {
            terms.add(Arrays.asList(sort.getCollation(), sort.offset, sort.fetch));
        } else if (node instanceof SetOp operation) {
            terms.add(operation.all);
        } else if (node instanceof Values values) {
            terms.add(values.getTuples());
        } else if (node instanceof Join join) {
            terms.add(List.of(join.getJoinType(), join.getCondition()));
        } else if (node instanceof Project || node instanceof Filter) {
            terms.add(Trees.expressions(node));
        } else {
            // Any other node equals only itself.
            terms.add(node.getId());
        }
        return terms;
    }
}
