package io.flinkmpc.sql.planner.dialect;

import io.flinkmpc.sql.bridge.Spellings;
import io.flinkmpc.sql.bridge.SqlPlaces;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import javax.annotation.Nullable;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlWithItem;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.util.SqlBasicVisitor;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.utils.EncodingUtils;

/** Finds what a query can refer to: its own aliases, the tables it names and their columns. */
@Internal
public final class NameCollector extends SqlBasicVisitor<Void> {
    private final List<SqlIdentifier> identifiers = new ArrayList<>();
    private final Map<String, Set<String>> known = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    public NameCollector(TableEnvironment tables, SqlNode query) {
        query.accept(this);
        ofTables(tables, identifiers.stream().flatMap(name -> name.names.stream()).toList())
                .forEach(this::define);
    }

    /** The names of the tables that some words name in any case, and of their columns. */
    public static List<String> ofTables(TableEnvironment tables, List<String> words) {
        Set<String> written = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        written.addAll(words);
        List<String> names = new ArrayList<>();
        if (tables.getCurrentCatalog() == null || tables.getCurrentDatabase() == null) {
            return names;
        }
        for (String table : tables.listTables()) {
            if (written.contains(table)) {
                names.add(table);
                names.addAll(
                        tables.from(EncodingUtils.escapeIdentifier(table))
                                .getResolvedSchema()
                                .getColumnNames());
            }
        }
        return names;
    }

    /** Respells each name that is known in exactly one spelling. The validator settles the rest. */
    public Spellings applyTo(String sql) {
        String text = sql;
        for (SqlIdentifier identifier : identifiers) {
            for (int part = 0; part < identifier.names.size(); part++) {
                String name = identifier.names.get(part);
                Set<String> spellings = known.getOrDefault(name, Set.of());
                if (spellings.size() == 1) {
                    SqlParserPos place = identifier.getComponentParserPosition(part);
                    int offset = SqlPlaces.offset(sql, place.getLineNum(), place.getColumnNum());

                    text = SqlPlaces.respell(text, offset, name, spellings.iterator().next());
                }
            }
        }
        return new Spellings(text, known);
    }

    @Override
    @Nullable
    public Void visit(SqlIdentifier identifier) {
        identifiers.add(identifier);
        return null;
    }

    @Override
    @Nullable
    public Void visit(SqlCall call) {
        if (call.getKind() == SqlKind.AS) {
            call.getOperandList().stream().skip(1).forEach(this::defineAll);
        } else if (call instanceof SqlWithItem item) {
            defineAll(item.name);
            defineAll(item.columnList);
        }
        call.getOperandList().stream().filter(Objects::nonNull).forEach(node -> node.accept(this));
        return null;
    }

    private void defineAll(@Nullable SqlNode names) {
        if (names instanceof SqlIdentifier identifier) {
            identifier.names.forEach(this::define);
        } else if (names instanceof SqlNodeList list) {
            list.forEach(this::defineAll);
        }
    }

    private void define(String name) {
        known.computeIfAbsent(name, unused -> new HashSet<>()).add(name);
    }
}
