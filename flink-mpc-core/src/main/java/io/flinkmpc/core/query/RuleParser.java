package io.flinkmpc.core.query;

import io.flinkmpc.core.query.Token.Kind;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/** Parses the grammar given at {@link Rule}. Nothing nests, so no input can exhaust the stack. */
final class RuleParser {
    private final String text;
    private final Lexer lexer;
    private final IdentityHashMap<Object, Integer> positions = new IdentityHashMap<>();
    private Token current;

    RuleParser(String text) {
        if (text.length() > Rule.MAX_LENGTH) {
            throw QueryException.at(
                    text,
                    Rule.MAX_LENGTH,
                    "A rule may have at most " + Rule.MAX_LENGTH + " characters");
        }
        this.text = text;
        this.lexer = new Lexer(text);
        this.current = lexer.next();
    }

    Rule rule() {
        Token name = name("a rule such as Q(a, c) :- R(a, b), S(b, c)");
        boolean distinct = name.isKeyword("distinct");
        if (distinct) {
            name = name("the rule's name, as in DISTINCT Q(a) :- R(a, b),");
        }
        expect("(", "'(' after the rule's name");
        List<HeadTerm> head = list(this::headTerm);
        expect(")", "',' or ')'");
        expect(":-", "':-' after the head");
        List<Atom> atoms = list(this::atom);
        boolean closed = accept(".") || accept(";");
        if (current.kind() != Kind.END) {
            throw expected(closed ? "the end of the rule" : "',' or the end of the rule");
        }
        RuleChecker.check(
                head,
                atoms,
                (part, problem) ->
                        QueryException.at(text, positions.getOrDefault(part, 0), problem));
        return new Rule(name.text(), distinct, head, atoms);
    }

    private <T> List<T> list(Supplier<T> element) {
        List<T> elements = new ArrayList<>();
        do {
            int position = current.position();
            T parsed = element.get();
            positions.put(parsed, position);
            elements.add(parsed);
        } while (accept(","));
        return elements;
    }

    private HeadTerm headTerm() {
        Token first = name("a variable or an aggregate such as count(*)");
        if (!accept("(")) {
            return new HeadTerm.Variable(first.text(), alias());
        }
        AggregateFunction function = function(first);
        List<String> factors = new ArrayList<>();
        if (!accept("*")) {
            do {
                Token factor = name("a variable");
                if (factor.isKeyword("distinct")) {
                    throw error(factor, "DISTINCT inside an aggregate is not supported");
                }
                factors.add(factor.text());
            } while (accept("*"));
        }
        expect(")", factors.isEmpty() ? "')'" : "'*' or ')'");
        String alias = alias();
        return located(first, () -> new HeadTerm.Aggregate(function, factors, alias));
    }

    private AggregateFunction function(Token name) {
        for (AggregateFunction function : AggregateFunction.values()) {
            if (name.isKeyword(function.label())) {
                return function;
            }
        }
        throw error(
                name, "Unknown aggregate " + name.describe() + "; use count, sum, min, max or avg");
    }

    @Nullable
    private String alias() {
        if (!current.isKeyword("as")) {
            return null;
        }
        advance();
        return name("a column name after AS").text();
    }

    private Atom atom() {
        Token relation = name("an atom such as R(a, b)");
        expect("(", "'(' after the relation's name");
        List<Term> terms = list(this::term);
        expect(")", "',' or ')'");
        return new Atom(relation.text(), terms);
    }

    private Term term() {
        if (current.kind() == Kind.STRING) {
            return new Term.Constant(advance().text());
        } else if (current.kind() == Kind.NUMBER) {
            return number(advance());
        } else if (current.isKeyword("_")) {
            advance();
            return new Term.Wildcard();
        }
        Token word = name("a variable, a constant or _");
        if (word.isKeyword("true") || word.isKeyword("false")) {
            return new Term.Constant(word.isKeyword("true"));
        } else if (word.isKeyword("null")) {
            throw error(word, "NULL matches nothing, so it cannot be a constant");
        } else if (current.kind() == Kind.STRING) {
            return temporal(word);
        }
        return new Term.Variable(word.text());
    }

    private Term number(Token digits) {
        try {
            BigDecimal value = new BigDecimal(digits.text());
            return located(digits, () -> new Term.Constant(value));
        } catch (NumberFormatException e) {
            throw error(digits, "The exponent of this number is too large");
        }
    }

    private Term temporal(Token type) {
        if (type.isKeyword("date")) {
            return temporal(LocalDate::parse, "2024-01-31");
        } else if (type.isKeyword("time")) {
            return temporal(LocalTime::parse, "23:59:00");
        } else if (type.isKeyword("timestamp")) {
            return temporal(
                    value -> LocalDateTime.parse(value.replace(' ', 'T')), "2024-01-31 23:59:00");
        }
        throw expected("',' or ')'");
    }

    private Term temporal(Function<String, Object> parser, String example) {
        Token literal = advance();
        try {
            return new Term.Constant(parser.apply(literal.text()));
        } catch (DateTimeParseException e) {
            throw error(literal, "Expected a valid value of the form '" + example + "'");
        }
    }

    /** Builds a value, giving any complaint of its constructor the token's position. */
    private <T> T located(Token token, Supplier<T> constructor) {
        try {
            return constructor.get();
        } catch (QueryException e) {
            throw error(token, String.valueOf(e.getMessage()));
        }
    }

    private Token name(String wanted) {
        if (!current.isName()) {
            throw expected(wanted);
        }
        return advance();
    }

    private void expect(String symbol, String wanted) {
        if (!accept(symbol)) {
            throw expected(wanted);
        }
    }

    private boolean accept(String symbol) {
        boolean found = current.isSymbol(symbol);
        if (found) {
            advance();
        }
        return found;
    }

    private Token advance() {
        Token taken = current;
        current = lexer.next();
        return taken;
    }

    private QueryException expected(String wanted) {
        return error(current, "Expected " + wanted + " but found " + current.describe());
    }

    private QueryException error(Token token, String problem) {
        return QueryException.at(text, token.position(), problem);
    }
}
