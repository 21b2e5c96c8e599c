package io.flinkmpc.sql.planner.dialect;

import java.io.StringReader;
import java.util.List;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.flink.sql.parser.impl.FlinkSqlParserImpl;
import org.apache.flink.sql.parser.impl.FlinkSqlParserImplTokenManager;
import org.apache.flink.sql.parser.impl.ParseException;
import org.apache.flink.sql.parser.impl.SimpleCharStream;
import org.apache.flink.sql.parser.impl.Token;

/** Runs Flink's parser on a list of tokens. */
final class TokenParser {
    private final SqlParser.Config config;

    /** A parse that failed. */
    static final class Stuck extends Exception {
        private static final long serialVersionUID = 1L;

        /** The index of the furthest token that the parser looked at. */
        private final int reach;

        Stuck(int reach, Exception cause) {
            super(null, cause, false, false);
            this.reach = reach;
        }

        int reach() {
            return reach;
        }
    }

    TokenParser(SqlParser.Config flinks) {
        this.config =
                flinks.withConformance(
                        Conformance.allowing(
                                flinks.conformance(),
                                "isBangEqualAllowed",
                                "isMinusAllowed",
                                "isLimitStartCountAllowed"));
    }

    /** The statements that the tokens make, which end with the end of the text. */
    List<SqlNode> statements(List<Lexeme> lexemes) throws Stuck {
        Feed feed = new Feed(lexemes);
        try {
            return parser(feed).parseSqlStmtList().getList();
        } catch (Exception e) {
            throw new Stuck(Math.min(feed.given, lexemes.size()) - 1, e);
        }
    }

    /** An expression that is known to parse, with all its parts at the place of a node. */
    SqlNode expression(String text, SqlNode node) {
        Place place = Place.of(node);
        Lexeme at = new Lexeme(0, "", place, place);
        try {
            return parser(new Feed(SqlLexer.split(text).stream().map(one -> one.at(at)).toList()))
                    .parseSqlExpressionEof();
        } catch (Exception e) {
            throw new IllegalStateException("Cannot parse " + text, e);
        }
    }

    private FlinkSqlParserImpl parser(Feed feed) {
        FlinkSqlParserImpl parser =
                new FlinkSqlParserImpl(feed) {
                    /** Listing what was expected takes longer than parsing. */
                    @Override
                    public ParseException generateParseException() {
                        return new ParseException();
                    }
                };
        parser.setQuotedCasing(config.quotedCasing());
        parser.setUnquotedCasing(config.unquotedCasing());
        parser.setIdentifierMaxLength(config.identifierMaxLength());
        parser.setTimeUnitCodes(config.timeUnitCodes());
        parser.setConformance(config.conformance());
        return parser;
    }

    /** Stands in for the lexer. */
    private static final class Feed extends FlinkSqlParserImplTokenManager {
        private final List<Lexeme> lexemes;
        private int given;

        Feed(List<Lexeme> lexemes) {
            super(new SimpleCharStream(new StringReader(""), 1, 1, 1));
            this.lexemes = lexemes;
        }

        @Override
        public Token getNextToken() {
            return lexemes.get(Math.min(given++, lexemes.size() - 1)).toToken();
        }
    }
}
