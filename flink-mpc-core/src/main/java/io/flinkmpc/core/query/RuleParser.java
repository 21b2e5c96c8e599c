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
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** Parses the grammar given at {@link Rule}. */
final class RuleParser {
    /** So that no input can exhaust the stack. */
    private static final int DEEPEST_GROUP = 64;

    private final String text;
    private final Lexer lexer;
    private final IdentityHashMap<Object, Integer> positions = new IdentityHashMap<>();
    private final List<Atom> atoms = new ArrayList<>();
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
        List<Clause> body = clauses(0);
        boolean closed = accept(".") || accept(";");
        if (current.kind() != Kind.END) {
            throw expected(closed ? "the end of the rule" : "',' or the end of the rule");
        }
        RuleChecker.check(
                head,
                new Scope(atoms, body),
                (part, problem) ->
                        QueryException.at(text, positions.getOrDefault(part, 0), problem));
        return new Rule(name.text(), distinct, head, atoms, body);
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
        List<Argument> arguments = accept("*") ? List.of() : new ArgumentParser(this).arguments();
        expect(")", arguments.isEmpty() ? "')'" : "'*', '+', '-' or ')'");
        String alias = alias();
        return located(first, () -> HeadTerm.Aggregate.of(function, arguments, alias));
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

    private List<Clause> clauses(int depth) {
        List<Clause> clauses = new ArrayList<>();
        do {
            int position = current.position();
            for (Clause clause : clause(depth)) {
                positions.put(clause, position);
                clauses.add(clause);
            }
        } while (accept(","));
        return clauses;
    }

    /** The words of roles are not reserved: before a bracket, each is a relation's name. */
    private List<Clause> clause(int depth) {
        if (current.isSymbol("{")) {
            return List.of(group(Role.INNER, depth));
        }
        Token next = lexer.peek();
        for (Role role : Role.values()) {
            if (role != Role.INNER
                    && current.isKeyword(role.name().toLowerCase(Locale.ROOT))
                    && (next.isSymbol("{") || (next.isName() && !next.isKeyword("between")))) {
                advance();
                return List.of(group(role, depth));
            }
        }
        boolean compares =
                operator(next).isPresent()
                        || next.isKeyword("between")
                        || (current.isName() && next.kind() == Kind.STRING);
        return compares ? comparisons() : List.of(atom());
    }

    private Clause group(Role role, int depth) {
        if (depth == DEEPEST_GROUP) {
            throw error(current, "Groups may be nested at most " + DEEPEST_GROUP + " deep");
        }
        if (!accept("{")) {
            return new Clause.Group(role, List.of(atom()));
        }
        List<Clause> clauses = clauses(depth + 1);
        expect("}", "',' or '}'");
        return new Clause.Group(role, clauses);
    }

    private List<Clause> comparisons() {
        Token first = current;
        Term left = term();
        if (!current.isKeyword("between")) {
            Operator operator = operator(current).orElseThrow(() -> expected("a comparison"));
            advance();
            return List.of(comparison(first, left, operator));
        }
        advance();
        Clause low = comparison(first, left, Operator.AT_LEAST);
        if (!current.isKeyword("and")) {
            throw expected("AND");
        }
        advance();
        return List.of(low, comparison(first, left, Operator.AT_MOST));
    }

    private Clause comparison(Token first, Term left, Operator operator) {
        Term right = term();
        return located(first, () -> new Clause.Comparison(left, operator, right));
    }

    private static Optional<Operator> operator(Token token) {
        return token.isSymbol("!=")
                ? Optional.of(Operator.UNEQUAL)
                : Stream.of(Operator.values())
                        .filter(operator -> token.isSymbol(operator.symbol()))
                        .findFirst();
    }

    private Clause atom() {
        Token relation = name("an atom such as R(a, b)");
        expect("(", "'(' after the relation's name");
        Atom atom = new Atom(relation.text(), list(this::term));
        expect(")", "',' or ')'");
        positions.put(atom, relation.position());
        atoms.add(atom);
        return new Clause.Match(atoms.size() - 1);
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
    <T> T located(Token token, Supplier<T> constructor) {
        try {
            return constructor.get();
        } catch (QueryException e) {
            throw error(token, String.valueOf(e.getMessage()));
        }
    }

    Token name(String wanted) {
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

    boolean accept(String symbol) {
        boolean found = current.isSymbol(symbol);
        if (found) {
            advance();
        }
        return found;
    }

    Token current() {
        return current;
    }

    Token advance() {
        Token taken = current;
        current = lexer.next();
        return taken;
    }

    QueryException expected(String wanted) {
        return error(current, "Expected " + wanted + " but found " + current.describe());
    }

    QueryException error(Token token, String problem) {
        return QueryException.at(text, token.position(), problem);
    }
}
