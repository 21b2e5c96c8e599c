package io.flinkmpc.sql.planner.sharing;

import io.flinkmpc.sql.planner.subqueries.OuterReferences;
import io.flinkmpc.sql.planner.trees.Children;
import io.flinkmpc.sql.planner.trees.TableAliases;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.hint.RelHint;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlHint;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.tools.FrameworkConfig;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.planner.calcite.FlinkPlannerImpl;
import org.apache.flink.table.planner.delegation.PlannerContext;

/**
 * Flink's way from a statement to a tree, with two additions. Tables keep their {@linkplain
 * TableAliases aliases}. And a large view or WITH query is converted once, and is one node wherever
 * it is used: Calcite makes a copy for each use, so that nested ones take exponential time.
 */
@Internal
public final class TreeMaker extends FlinkPlannerImpl {
    /** The large queries: those of WITH by their syntax, and views by their path and text. */
    private final Map<Object, RelNode> large = new HashMap<>();

    public TreeMaker(FrameworkConfig config, PlannerContext context) {
        super(config, context::createCatalogReader, context.getTypeFactory(), context.getCluster());
    }

    @Override
    public RelRoot rel(SqlNode validated) {
        // Flink prepares for hints in a way that only it can.
        RelRoot root =
                hasHints(validated)
                        ? super.rel(validated)
                        : new Converter(validated).convertQuery(validated, false, true);
        return root.withRel(Children.bottomUp(root.rel, TreeMaker::withoutStandIn));
    }

    @Override
    public RelOptTable.ToRelContext createToRelContext() {
        return new Views(super.createToRelContext());
    }

    private static boolean hasHints(SqlNode node) {
        if (node instanceof SqlNodeList list) {
            return list.getList().stream().anyMatch(TreeMaker::hasHints);
        }
        return node instanceof SqlHint
                || (node instanceof SqlCall call
                        && call.getOperandList().stream().anyMatch(TreeMaker::hasHints));
    }

    private static RelNode withoutStandIn(RelNode node, RelNode rebuilt) {
        return node instanceof StandIn standIn
                ? standIn.tree
                : TableAliases.carriedOver(node, rebuilt);
    }

    /** A new tree for a small query, and a stand-in for a large one. */
    private RelNode once(Object key, Supplier<RelNode> conversion) {
        RelNode known = large.get(key);
        if (known == null) {
            RelNode tree = conversion.get();
            known = Children.bottomUp(tree, TreeMaker::withoutStandIn);
            if (!LargeRepeats.isLarge(known)) {
                return tree;
            }
            large.put(key, known);
        }
        return new StandIn(known);
    }

    /** A leaf in place of a tree, which Calcite's passes over the query then do not visit. */
    private static final class StandIn extends AbstractRelNode {
        private final RelNode tree;

        StandIn(RelNode tree) {
            super(tree.getCluster(), tree.getCluster().traitSetOf(Convention.NONE));
            this.tree = tree;
            this.rowType = tree.getRowType();
        }

        @Override
        public RelWriter explainTerms(RelWriter writer) {
            return writer.item("tree", tree.getId());
        }
    }

    private final class Views implements RelOptTable.ToRelContext {
        private final RelOptTable.ToRelContext flinks;

        Views(RelOptTable.ToRelContext flinks) {
            this.flinks = flinks;
        }

        @Override
        public RelRoot expandView(
                RelDataType type,
                String query,
                List<String> schemaPath,
                @Nullable List<String> viewPath) {
            return RelRoot.of(
                    once(
                            List.of(schemaPath, query),
                            () -> flinks.expandView(type, query, schemaPath, viewPath).project()),
                    SqlKind.SELECT);
        }

        @Override
        public RelOptCluster getCluster() {
            return flinks.getCluster();
        }

        @Override
        public List<RelHint> getTableHints() {
            return flinks.getTableHints();
        }
    }

    private final class Converter extends SqlToRelConverter {
        /** The queries of the outermost WITH, which cannot refer to the row of another query. */
        private final Set<SqlNode> named = Collections.newSetFromMap(new IdentityHashMap<>());

        private final OuterReferences references = new OuterReferences();

        Converter(SqlNode statement) {
            super(
                    TreeMaker.this.createToRelContext(),
                    getOrCreateSqlValidator(),
                    getOrCreateSqlValidator().getCatalogReader().unwrap(CalciteCatalogReader.class),
                    TreeMaker.this.cluster(),
                    TreeMaker.this.config().getConvertletTable(),
                    TreeMaker.this.config().getSqlToRelConverterConfig());
            addNamed(statement);
        }

        private void addNamed(@Nullable SqlNode query) {
            if (query instanceof SqlWith with) {
                with.withList.forEach(item -> named.add(((SqlWithItem) item).query));
                addNamed(with.body);
            } else if (query instanceof SqlSelect select) {
                addNamed(select.getFrom());
            } else if (query instanceof SqlCall call && call.getKind() == SqlKind.AS) {
                addNamed(call.operand(0));
            }
        }

        @Override
        protected RelRoot convertQueryRecursive(
                SqlNode query, boolean top, @Nullable RelDataType target) {
            return named.contains(query)
                    ? RelRoot.of(
                            once(
                                    query,
                                    () ->
                                            super.convertQueryRecursive(query, top, target)
                                                    .project()),
                            query.getKind())
                    : super.convertQueryRecursive(query, top, target);
        }

        @Override
        @Nullable
        protected RexNode convertExtendedExpression(SqlNode node, Blackboard board) {
            return references.convert(node, board, board.scope);
        }

        @Override
        protected void convertFrom(
                Blackboard board, @Nullable SqlNode from, @Nullable List<String> names) {
            super.convertFrom(board, from, names);
            if (from instanceof SqlCall call
                    && call.getKind() == SqlKind.AS
                    && board.root != null) {
                String alias = call.operand(1).toString();
                if (!alias.contains("$")) {
                    TableAliases.note(board.root, alias);
                }
            }
        }
    }
}
