package io.flinkmpc.binding;

import io.flinkmpc.aggregates.Aggregates;
import io.flinkmpc.aggregates.Factor;
import io.flinkmpc.aggregates.Outcome;
import io.flinkmpc.aggregates.Slot;
import io.flinkmpc.algorithms.ranked.Ranking;
import io.flinkmpc.binding.Projection.Field;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.pages.Annotation;
import io.flinkmpc.planner.Planner;
import io.flinkmpc.planner.logical.JobTraits;
import io.flinkmpc.planner.logical.JoinProblem;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.RowTest;
import io.flinkmpc.spi.TableStatistics;
import io.flinkmpc.values.Cell;
import io.flinkmpc.values.FlinkTypes;
import io.flinkmpc.values.JavaValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.serialization.SerializerConfig;

/**
 * Checks a rule against the columns of its inputs. A variable takes the type of the first column
 * that binds it, outside optional groups if any does, and the other columns are converted to that
 * type.
 */
@Internal
public final class RuleBinder {
    private final Rule rule;
    private final RuleShape shape;
    private final Map<String, String> annotationColumns;
    private final List<Schema> schemas = new ArrayList<>();

    /** For each atom, the input column of each term. */
    private final List<int[]> columns = new ArrayList<>();

    private final Set<String> coalesced;
    private final Map<String, Factor> firstUses = new HashMap<>();

    /**
     * Matches atoms with inputs.
     *
     * @param annotationColumns by relation, the column that holds its semiring values
     * @throws QueryException if an input is missing or has the wrong number of columns
     */
    public RuleBinder(Rule rule, List<Schema> inputs, Map<String, String> annotationColumns) {
        this.rule = rule;
        this.shape = new RuleShape(rule);
        this.annotationColumns = annotationColumns;
        this.coalesced = rule.scope().coalesced();
        inputs.forEach(input -> requireRelation(rule, input.relation()));
        for (Atom atom : rule.atoms()) {
            Schema schema = find(inputs, atom.relation());
            schemas.add(schema);
            columns.add(termColumns(atom, schema));
        }
        for (int atom : rule.scope().atoms()) {
            List<Term> terms = rule.atoms().get(atom).terms();
            for (int at = 0; at < terms.size(); at++) {
                if (terms.get(at) instanceof Term.Variable variable) {
                    firstUses.putIfAbsent(
                            variable.name(), schemas.get(atom).factor(atom, columns.get(atom)[at]));
                }
            }
        }
    }

    /** Refuses a name that no atom has, which is most likely misspelt. */
    public static void requireRelation(Rule rule, String relation) {
        if (!rule.relations().contains(relation)) {
            throw new QueryException(
                    "The rule has no relation %s; it has %s"
                            .formatted(relation, String.join(", ", rule.relations())));
        }
    }

    private static Schema find(List<Schema> inputs, String relation) {
        for (Schema input : inputs) {
            if (input.relation().equals(relation)) {
                return input;
            }
        }
        throw new QueryException("No input is given for relation " + relation);
    }

    /** An atom may leave out its input's annotation column. */
    private int[] termColumns(Atom atom, Schema schema) {
        String annotation = annotationColumns.get(atom.relation());
        int arity = atom.terms().size();
        int skipped = annotation == null ? -1 : schema.column(annotation);
        if (arity == schema.size()) {
            return IntStream.range(0, arity).toArray();
        }
        if (annotation != null && arity == schema.size() - 1) {
            return IntStream.range(0, schema.size()).filter(column -> column != skipped).toArray();
        }
        throw new QueryException(
                "%s has %s terms, but input %s has %s columns (%s); _ skips a column"
                        .formatted(
                                atom,
                                arity,
                                schema.relation(),
                                schema.size(),
                                String.join(", ", schema.names())));
    }

    /**
     * Binds the whole rule.
     *
     * @throws QueryException if types do not fit their use
     */
    public BoundProgram bind(
            @Nullable SemiringColumn<?> semiring,
            int workers,
            String algorithm,
            Map<String, TableStatistics> statistics,
            Map<String, RowTest> tests,
            @Nullable Ranking ranking,
            JobTraits job,
            SerializerConfig config) {
        List<String> output = rule.outputVariables();
        Aggregates aggregates = new Aggregates(output.size());
        Iterator<String> names = rule.columnNames().iterator();
        ResultLayout layout = new ResultLayout();
        for (HeadTerm term : rule.head()) {
            List<Factor> factors = term.variables().stream().map(this::firstUse).toList();
            layout.add(
                    names.next(),
                    term instanceof HeadTerm.Aggregate aggregate
                            ? aggregates.add(aggregate, this::firstUse)
                            : new Outcome.Copy(
                                    output.indexOf(term.variables().get(0)),
                                    factors.get(0).type()));
        }
        if (semiring != null) {
            JavaValues values = new JavaValues(FlinkTypes.columnType(semiring.type()), config);
            layout.add(
                    semiring.name(),
                    aggregates.add(semiring.semiring(), values, annotated(), semiring.name()));
        }
        List<Slot> slots = aggregates.slots();
        ConditionBinder conditions = new ConditionBinder(shape, this::firstUse, tests, config);
        JoinProblem bare =
                shape.problem(
                                slots.stream().<Annotation>map(Slot::arithmetic).toList(),
                                workers,
                                algorithm)
                        .withRanking(ranking)
                        .in(job)
                        .with(new BodyBinder(conditions::bind, slots).bind(rule.scope()));
        JoinProblem problem = shape.knowing(bare, statistics);
        Map<Schema, List<Projection>> projections =
                bySchema(atom -> project(atom, problem.grouped(), slots));
        return new BoundProgram(
                new JoinProgram(Planner.plan(problem)), projections, layout, config);
    }

    /**
     * Binds the removal of dangling tuples instead of the join. A result page is the number of an
     * atom, and then all the columns of that atom's input.
     *
     * @throws QueryException if the rule is cyclic, or has groups or conditions
     */
    public BoundProgram bindSurvivors(int workers, SerializerConfig config) {
        if (!rule.hypergraph().isAcyclic() || !rule.isNaturalJoin()) {
            throw new QueryException(
                    "Dangling tuples can be removed only from an acyclic join of plain atoms, not from "
                            + rule);
        }
        DanglingRemoval program =
                new DanglingRemoval(
                        shape.problem(List.of(), workers, "").relations(),
                        schemas.stream().map(Schema::size).toList(),
                        workers);
        return new BoundProgram(
                program,
                bySchema(
                        atom ->
                                project(atom, false, List.of())
                                        .withPayload(schemas.get(atom).size())),
                new ResultLayout(),
                config);
    }

    /** The input of each atom. */
    public List<Schema> schemas() {
        return List.copyOf(schemas);
    }

    private Map<Schema, List<Projection>> bySchema(IntFunction<Projection> projection) {
        return IntStream.range(0, schemas.size())
                .mapToObj(projection)
                .collect(Collectors.groupingBy(atom -> schemas.get(atom.input())));
    }

    /** An atom's filters, and its attributes in the order of {@link RuleShape#attributes}. */
    private Projection project(int index, boolean grouped, List<Slot> slots) {
        Atom atom = rule.atoms().get(index);
        Schema schema = schemas.get(index);
        Map<String, Field> fields = new HashMap<>();
        List<Projection.Constant> constants = new ArrayList<>();
        List<Projection.Repeat> repeats = new ArrayList<>();
        List<String> attributes = shape.attributes(atom);
        for (int at = 0; at < atom.terms().size(); at++) {
            Term term = atom.terms().get(at);
            int column = columns.get(index)[at];
            if (term instanceof Term.Constant constant) {
                Cell key = Constants.key(constant, schema.factor(index, column));
                constants.add(new Projection.Constant(schema.key(column, true), key));
            } else if (term instanceof Term.Variable variable) {
                String name = variable.name();
                Field field;
                if (shape.isCompared(name)) {
                    field = comparedField(name, index, column);
                } else if (grouped && rule.outputVariables().contains(name)) {
                    field = schema.key(column, false);
                } else {
                    field = Field.payload(column);
                }
                Field earlier = fields.putIfAbsent(name, field);
                if (earlier != null) {
                    repeats.add(new Projection.Repeat(earlier, field));
                }
            }
        }
        List<Field> kept =
                attributes.stream().map(name -> Objects.requireNonNull(fields.get(name))).toList();
        return new Projection(index, kept, constants, repeats, slots, keys(index, fields));
    }

    /** Each set of variables that an atom shares with another. */
    private List<JoinKey> keys(int index, Map<String, Field> fields) {
        List<Atom> others = new ArrayList<>(rule.atoms());
        List<String> own = others.remove(index).variables();
        return others.stream()
                .map(other -> own.stream().filter(other.variables()::contains).toList())
                .filter(shared -> !shared.isEmpty())
                .distinct()
                .map(shared -> key(schemas.get(index), shared, fields))
                .toList();
    }

    private JoinKey key(Schema schema, List<String> variables, Map<String, Field> fields) {
        List<Integer> positions = new ArrayList<>();
        List<String> names = new ArrayList<>();
        boolean dropsNulls = true;
        for (String variable : variables) {
            Field field = Objects.requireNonNull(fields.get(variable));

            positions.add(field.column());
            names.add(schema.names().get(field.column()));
            dropsNulls &= field.required();
        }
        return new JoinKey(
                schema.relation(), positions, names, shape.renamed(variables), dropsNulls);
    }

    private Field comparedField(String variable, int atom, int column) {
        Factor first = firstUse(variable);
        Schema schema = schemas.get(atom);
        Field field = schema.matching(column, schemas.get(first.atom()), first.column());
        ColumnType type = schema.types().get(column);
        // Either side of a full join may give the value, and neither may lose a row to conversion.
        boolean converts =
                field.conversion() != null && !(type.isFloating() && first.type().isFloating());
        if (!type.equals(first.type())
                && coalesced.contains(variable)
                && (converts || rule.outputVariables().contains(variable))) {
            throw new QueryException(
                    "The key of a FULL join needs one type, but %s is in %s and in %s"
                            .formatted(variable, first.description(), schema.describe(column)));
        }
        return new Field(column, field.conversion(), shape.isRequired(atom, variable));
    }

    private List<Factor> annotated() {
        List<Factor> factors = new ArrayList<>();
        for (int atom = 0; atom < schemas.size(); atom++) {
            String column = annotationColumns.get(schemas.get(atom).relation());
            if (column != null) {
                Schema schema = schemas.get(atom);
                factors.add(schema.factor(atom, schema.column(column)));
            }
        }
        return factors;
    }

    private Factor firstUse(String variable) {
        return Objects.requireNonNull(firstUses.get(variable));
    }
}
