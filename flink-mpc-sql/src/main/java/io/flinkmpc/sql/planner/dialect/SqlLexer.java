package io.flinkmpc.sql.planner.dialect;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.sql.parser.impl.FlinkSqlParserImplTokenManager;
import org.apache.flink.sql.parser.impl.SimpleCharStream;
import org.apache.flink.sql.parser.impl.Token;
import org.apache.flink.sql.parser.impl.TokenMgrError;

/** Flink's lexer, taking names in double quotes as well as in backticks. */
final class SqlLexer {
    private static final int BACKTICKS = state("BTID");
    private static final int DOUBLE_QUOTES = state("DQID");

    private final SimpleCharStream characters;
    private final FlinkSqlParserImplTokenManager lexer;

    private SqlLexer(String text) {
        characters =
                new SimpleCharStream(new StringReader(text)) {
                    {
                        setTabSize(1);
                    }
                };
        lexer = new FlinkSqlParserImplTokenManager(characters, BACKTICKS);
    }

    /** The tokens of a text. The last is its end. */
    static List<Lexeme> split(String text) {
        SqlLexer lexer = new SqlLexer(text + "\n");
        List<Lexeme> lexemes = new ArrayList<>();
        do {
            lexemes.add(lexer.next());
        } while (!lexemes.get(lexemes.size() - 1).image().isEmpty());
        return lexemes;
    }

    /** The tokens of a phrase, each standing where a token of the statement does. */
    static List<Lexeme> phrase(String text, Lexeme place) {
        List<Lexeme> lexemes = split(text);
        return lexemes.subList(0, lexemes.size() - 1).stream().map(one -> one.at(place)).toList();
    }

    static int kindOf(String token) {
        return new SqlLexer(token).lexer.getNextToken().kind;
    }

    private static int state(String name) {
        return List.of(FlinkSqlParserImplTokenManager.lexStateNames).indexOf(name);
    }

    private Lexeme next() {
        Token token;
        try {
            token = lexer.getNextToken();
            if (token.image.equals("\"")) {
                characters.backup(1);
                lexer.SwitchTo(DOUBLE_QUOTES);
                token = lexer.getNextToken();
                lexer.SwitchTo(BACKTICKS);
            }
        } catch (TokenMgrError e) {
            String found = characters.GetImage();
            throw new Place(characters.getBeginLine(), characters.getBeginColumn())
                    .refuse(
                            found.startsWith("/*")
                                    ? "Syntax error: this comment is not closed"
                                    : "Syntax error at \""
                                            + found.lines().findFirst().orElse("")
                                            + "\"");
        }
        return Lexeme.of(token);
    }
}
