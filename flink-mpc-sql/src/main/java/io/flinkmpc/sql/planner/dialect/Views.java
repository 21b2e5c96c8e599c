package io.flinkmpc.sql.planner.dialect;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.calcite.sql.SqlDialect;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.dialect.AnsiSqlDialect;
import org.apache.flink.table.planner.calcite.FlinkPlannerImpl;

/**
 * Flink stores a view as its text before validation, and reads that strictly. What our validator
 * accepts, such as positions in GROUP BY, must therefore be spelled out in that text.
 */
final class Views {
    private Views() {}

    /** For CREATE VIEW, the statement with its query as the validator has left it. */
    static Optional<SqlNode> inFlinksSpelling(
            SqlNode statement,
            List<Lexeme> lexemes,
            TokenParser parser,
            FlinkPlannerImpl converter) {
        // Validation drops LATERAL from the tree.
        if (statement.getKind() != SqlKind.CREATE_VIEW
                || lexemes.stream().anyMatch(lexeme -> lexeme.is("LATERAL"))) {
            return Optional.empty();
        }
        return Syntax.children(statement).stream()
                .filter(part -> part != null && part.isA(SqlKind.QUERY))
                .findFirst()
                .map(query -> converter.validate(query).toSqlString(flinks(converter)).getSql())
                .map(query -> withQuery(lexemes, query, parser));
    }

    private static SqlDialect flinks(FlinkPlannerImpl converter) {
        return new AnsiSqlDialect(
                SqlDialect.EMPTY_CONTEXT
                        .withConformance(converter.config().getParserConfig().conformance())
                        .withIdentifierQuoteString("`"));
    }

    private static SqlNode withQuery(List<Lexeme> written, String query, TokenParser parser) {
        List<Lexeme> lexemes =
                new ArrayList<>(written.stream().takeWhile(word -> !word.is("AS")).toList());
        lexemes.addAll(SqlLexer.phrase("AS " + query, written.get(lexemes.size())));
        lexemes.add(written.get(written.size() - 1));
        return new KeywordNames(parser, lexemes, word -> false).parse().get(0);
    }
}
