package io.flinkmpc.sql.planner.dialect;

import io.flinkmpc.sql.bridge.Spellings;
import io.flinkmpc.sql.bridge.SqlPlaces;
import io.flinkmpc.sql.bridge.StatementReader;
import io.flinkmpc.sql.planner.keys.ExactEquality;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.validate.SqlNameMatchers;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.flink.annotation.Internal;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.operations.Operation;
import org.apache.flink.table.planner.calcite.FlinkCalciteSqlValidator;
import org.apache.flink.table.planner.calcite.FlinkPlannerImpl;
import org.apache.flink.table.planner.delegation.PlannerBase;
import org.apache.flink.table.planner.operations.SqlNodeToOperationConversion;
import org.apache.flink.util.ExceptionUtils;

/** Reads one statement in the dialect. It keeps what it has learnt about that statement. */
@Internal
public final class DialectReader implements StatementReader {
    private static final Set<String> QUERY_WORDS = Set.of("SELECT", "VALUES");

    private final TableEnvironment tables;
    private final PlannerBase planner;
    private final FlinkPlannerImpl flinks;
    private final TokenParser parser;
    private final Aliases aliases = new Aliases();
    private final Means means;
    private final CommonNames common = new CommonNames();
    private final SharedColumns shared = new SharedColumns();

    public DialectReader(TableEnvironment tables, PlannerBase planner) {
        this.tables = tables;
        this.planner = planner;
        this.flinks = planner.createFlinkPlanner();
        this.parser = new TokenParser(flinks.config().getParserConfig());
        this.means = new Means(flinks::createToRelContext);
    }

    @Override
    public Operation read(String text) {
        if (!holdsQuery(text)) {
            return planner.getParser().parse(text).get(0);
        }
        Statement statement = new Statement(text);
        boolean positions = false;
        while (true) {
            int known = learnt();
            SqlNode tree = statement.parse();
            boolean mayHavePositions = !positions && groupsByNumber(tree);
            try {
                Operation operation = convert(tree, statement, positions);
                if (learnt() == known) {
                    return operation;
                }
            } catch (ValidationException e) {
                if (learnt() == known) {
                    // In Flink a number in GROUP BY is a constant, and stays one where that is
                    // valid.
                    if (!mayHavePositions) {
                        throw e;
                    }
                    positions = true;
                }
            }
        }
    }

    private int learnt() {
        return means.count() + shared.count() + common.count();
    }

    @Override
    public boolean takeAsAlias(String text, int offset) {
        return aliases.take(
                place -> SqlPlaces.offset(text, place.line(), place.column()) == offset);
    }

    @Override
    public Spellings spellings(String text) {
        return new NameCollector(tables, new Statement(text).parse()).applyTo(text);
    }

    /** Some commands, such as {@code SET key = value}, are beyond the lexer. */
    private static boolean holdsQuery(String text) {
        try {
            return SqlLexer.split(text).stream().anyMatch(lexeme -> lexeme.isAny(QUERY_WORDS));
        } catch (ValidationException e) {
            return !text.stripLeading().regionMatches(true, 0, "SET ", 0, "SET ".length());
        }
    }

    private static boolean groupsByNumber(SqlNode tree) {
        List<SqlNode> keys = new ArrayList<>();
        Syntax.forEach(
                tree,
                node -> {
                    if (node instanceof SqlSelect select) {
                        Syntax.forEach(select.getGroup(), keys::add);
                    }
                });
        return keys.stream().anyMatch(SqlNumericLiteral.class::isInstance);
    }

    private Operation convert(SqlNode parsed, Statement statement, boolean positions) {
        SqlNode tree = Syntax.rewrite(parsed, new Synonyms(parser, this::isFlinks)::of);
        Syntax.rewrite(
                tree,
                node -> {
                    if (node instanceof SqlSelect select) {
                        aliases.expand(select);
                    }
                    return node;
                });
        tree = means.rewrite(tree);
        SemiJoins semiJoins = new SemiJoins(statement.phrases.semiJoins());
        semiJoins.rewrite(tree);

        shared.rewrite(tree);
        common.rewrite(tree);

        FlinkPlannerImpl converter = converter(positions);
        try {
            Optional<SqlNode> stored =
                    Views.inFlinksSpelling(tree, statement.keywords.lexemes(), parser, converter);
            Operation operation =
                    stored.isPresent()
                            ? operation(stored.get(), converter(false))
                            : operation(tree, converter);
            semiJoins.checkNames(converter.getOrCreateSqlValidator());
            return operation;
        } catch (ValidationException e) {
            ExceptionUtils.findThrowable(e, CalciteContextException.class)
                    .filter(fault -> String.valueOf(fault.getMessage()).endsWith("is ambiguous"))
                    .map(fault -> new Place(fault.getPosLine(), fault.getPosColumn()))
                    .ifPresent(place -> common.learn(converter.getOrCreateSqlValidator(), place));
            throw e;
        } finally {
            shared.learn(converter.getOrCreateSqlValidator());
        }
    }

    private Operation operation(SqlNode tree, FlinkPlannerImpl converter) {
        try {
            return SqlNodeToOperationConversion.convert(converter, planner.catalogManager(), tree)
                    .orElseThrow(() -> new TableException("Flink cannot run this statement"));
        } catch (CalciteContextException e) {
            throw new ValidationException(e.getMessage(), e);
        }
    }

    private FlinkPlannerImpl converter(boolean positions) {
        FlinkPlannerImpl converter =
                ReplacedOperators.inPlanner(
                        planner, operator -> means.watch(ExactEquality.replace(operator)));
        SqlValidator strict = converter.getOrCreateSqlValidator();
        SqlValidator.Config config =
                strict.config()
                        .withTypeCoercionEnabled(true)
                        .withTypeCoercionFactory(Coercions::new);
        if (positions) {
            config =
                    config.withConformance(
                            Conformance.allowing(config.conformance(), "isGroupByOrdinal"));
        }
        converter.validator_$eq(
                new FlinkCalciteSqlValidator(
                        strict.getOperatorTable(),
                        strict.getCatalogReader(),
                        strict.getTypeFactory(),
                        config,
                        converter.createToRelContext(),
                        converter.cluster(),
                        converter.config()));
        return converter;
    }

    private boolean isFlinks(SqlCall call) {
        SqlOperator operator = call.getOperator();
        List<SqlOperator> found = new ArrayList<>();
        flinks.operatorTable()
                .lookupOperatorOverloads(
                        operator.getNameAsId(),
                        operator instanceof SqlFunction function
                                ? function.getFunctionType()
                                : null,
                        operator.getSyntax(),
                        found,
                        SqlNameMatchers.liberal());
        return !found.isEmpty();
    }

    /** The tokens of a text. Validation changes a syntax tree, so each one needs its own. */
    private final class Statement {
        private final Phrases phrases;
        private final KeywordNames keywords;

        Statement(String text) {
            List<Lexeme> written = SqlLexer.split(text);
            Nesting.check(written);
            phrases = new Phrases(written);
            keywords =
                    new KeywordNames(
                            parser,
                            LongLists.bracketed(phrases.lexemes()),
                            word -> isDefined(word, written));
        }

        private boolean isDefined(String word, List<Lexeme> written) {
            return NameCollector.ofTables(tables, written.stream().map(Lexeme::unquoted).toList())
                    .stream()
                    .anyMatch(word::equalsIgnoreCase);
        }

        SqlNode parse() {
            List<SqlNode> statements = keywords.parse();
            if (statements.size() != 1) {
                throw Place.of(statements.get(1)).refuse("Only one statement can stand here");
            }
            return Nesting.flatten(statements.get(0));
        }
    }
}
