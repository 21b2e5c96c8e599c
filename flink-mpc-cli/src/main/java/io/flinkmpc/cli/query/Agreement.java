package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.output.ValueText;
import io.flinkmpc.core.query.AggregateFunction;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Clause;
import io.flinkmpc.core.query.HeadTerm;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.ColumnType;
import io.flinkmpc.spi.ColumnType.Kind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Makes the types that files suggest agree with how a rule uses their columns.
 *
 * <p>Each file is typed alone, so one key may be numbers here and text there. Then it is text in
 * both, which keeps every match. A column with no values takes the type of whatever it meets.
 */
final class Agreement {
    private final Rule rule;
    private final Map<String, InputTable> tables;
    private final Map<Place, TableColumn> columns = new HashMap<>();
    private final Map<String, List<Place>> places = new LinkedHashMap<>();

    private record Place(String relation, int index) {}

    Agreement(Rule written, Map<String, InputTable> inspected) {
        InstantVariables byInstant = new InstantVariables(written, inspected);
        this.rule = byInstant.rule();
        this.tables = byInstant.tables();
        for (Atom atom : rule.atoms()) {
            InputTable table = Objects.requireNonNull(tables.get(atom.relation()));
            for (int index = 0; index < atom.terms().size(); index++) {
                Place place = new Place(atom.relation(), index);
                columns.putIfAbsent(place, table.columns().get(index));
                if (atom.terms().get(index) instanceof Term.Variable variable) {
                    places.computeIfAbsent(variable.name(), name -> new ArrayList<>()).add(place);
                }
            }
        }
        settle();
        comparisons().forEach(this::adaptEmpty);
        rule.aggregates().stream()
                .filter(aggregate -> aggregate.function() != AggregateFunction.COUNT)
                .flatMap(aggregate -> aggregate.factors().stream())
                .flatMap(variable -> placesOf(variable).stream())
                .filter(place -> column(place).adaptable())
                .forEach(place -> retype(place, ColumnType.BIGINT));
        settle();
        comparisons().forEach(this::adaptEmpty);
        settle();
    }

    private Stream<Clause.Comparison> comparisons() {
        return rule.scope()
                .withNested()
                .flatMap(scope -> scope.restrictions().stream())
                .filter(Clause.Comparison.class::isInstance)
                .map(Clause.Comparison.class::cast);
    }

    private List<Place> placesOf(Clause.Comparison comparison) {
        return comparison.variables().stream().flatMap(name -> placesOf(name).stream()).toList();
    }

    /** Numbers and text have different orders, so only a column without values gives way. */
    private void adaptEmpty(Clause.Comparison comparison) {
        List<Place> sides = placesOf(comparison);
        sides.stream()
                .map(this::column)
                .filter(column -> !column.adaptable())
                .findFirst()
                .ifPresent(
                        known ->
                                sides.stream()
                                        .filter(place -> column(place).adaptable())
                                        .forEach(place -> retype(place, known.type())));
    }

    /** In a self-join one column has several variables, so a change can spread. */
    private void settle() {
        boolean changed = true;
        while (changed) {
            changed = false;
            for (List<Place> equal : places.values()) {
                changed |= unify(equal);
            }
            for (Clause.Comparison equality :
                    comparisons().filter(one -> !one.operator().orders()).toList()) {
                changed |= unify(placesOf(equality));
            }
            for (String variable : rule.scope().coalesced()) {
                changed |= widen(placesOf(variable));
            }
        }
    }

    private boolean unify(List<Place> equal) {
        List<ColumnType> types =
                equal.stream()
                        .map(this::column)
                        .filter(column -> !column.adaptable())
                        .map(TableColumn::type)
                        .toList();
        if (types.isEmpty()) {
            return false;
        }
        boolean text = types.contains(ColumnType.STRING);
        boolean floating = types.stream().anyMatch(ColumnType::isFloating);
        boolean changed = false;
        for (Place place : equal) {
            TableColumn column = column(place);
            if (text) {
                changed |= retype(place, ColumnType.STRING);
            } else if (column.adaptable()) {
                changed |= retype(place, types.get(0));
            } else if (floating && column.type().kind() == Kind.DECIMAL) {
                changed |= retype(place, ColumnType.DOUBLE);
            }
        }
        return changed;
    }

    /** The key of a FULL join takes its value from either side, so its numbers need one type. */
    private boolean widen(List<Place> key) {
        List<ColumnType> types =
                key.stream().map(place -> column(place).type()).distinct().toList();
        if (types.size() == 1 || !types.stream().allMatch(ColumnType::isNumeric)) {
            return false;
        }
        ColumnType common =
                ColumnType.decimal(
                        ColumnType.ANY,
                        types.stream()
                                .mapToInt(type -> type.kind() == Kind.DECIMAL ? type.scale() : 0)
                                .max()
                                .orElseThrow());
        if (types.stream().anyMatch(ColumnType::isFloating)) {
            common = ColumnType.DOUBLE;
        } else if (types.stream().allMatch(ColumnType::isInteger)) {
            common = ColumnType.BIGINT;
        }
        for (Place place : key) {
            retype(place, common);
        }
        return true;
    }

    private boolean retype(Place place, ColumnType type) {
        TableColumn retyped = column(place).as(type);
        return !retyped.equals(columns.put(place, retyped));
    }

    private TableColumn column(Place place) {
        return Objects.requireNonNull(columns.get(place));
    }

    private List<Place> placesOf(String variable) {
        return Objects.requireNonNull(places.get(variable));
    }

    /** The inputs, with the agreed types. */
    List<InputTable> tables() {
        List<InputTable> agreed = new ArrayList<>();
        for (InputTable table : tables.values()) {
            List<TableColumn> own = new ArrayList<>();
            while (own.size() < table.columns().size()) {
                own.add(column(new Place(table.name(), own.size())));
            }
            agreed.add(table.with(own));
        }
        return agreed;
    }

    /** The rule, with each constant as a number or as text, whichever its column is. */
    Rule rule() {
        List<Atom> atoms = new ArrayList<>();
        for (Atom atom : rule.atoms()) {
            List<Term> terms = new ArrayList<>();
            for (Term term : atom.terms()) {
                ColumnType type = column(new Place(atom.relation(), terms.size())).type();
                terms.add(term instanceof Term.Constant constant ? adapt(constant, type) : term);
            }
            atoms.add(new Atom(atom.relation(), terms));
        }
        return new Rule(
                rule.name(),
                rule.distinct(),
                rule.head(),
                atoms,
                rule.body().stream().map(this::adapt).toList());
    }

    private Clause adapt(Clause clause) {
        if (clause instanceof Clause.Group group) {
            return new Clause.Group(
                    group.role(), group.clauses().stream().map(this::adapt).toList());
        } else if (clause instanceof Clause.Comparison comparison) {
            TableColumn column = column(placesOf(comparison).get(0));
            // As text, 10 would come before 9.
            boolean keeps =
                    comparison.operator().orders()
                            && !column.type().isNumeric()
                            && !column.adaptable();
            UnaryOperator<Term> side =
                    term ->
                            term instanceof Term.Constant constant && !keeps
                                    ? adapt(constant, column.type())
                                    : term;
            return new Clause.Comparison(
                    side.apply(comparison.left()),
                    comparison.operator(),
                    side.apply(comparison.right()));
        }
        return clause;
    }

    private static Term.Constant adapt(Term.Constant constant, ColumnType type) {
        if (type.equals(ColumnType.STRING)) {
            return new Term.Constant(ValueText.of(constant.value()));
        }
        if (type.isNumeric()
                && constant.value() instanceof String text
                && text.matches("-?(0|[1-9]\\d*)(\\.\\d+)?")) {
            return new Term.Constant(new BigDecimal(text));
        }
        return constant;
    }

    /** The digits after the point with which the values behind a result column were written. */
    int places(HeadTerm column) {
        if (!(column instanceof HeadTerm.Aggregate aggregate) || aggregate.arguments().isEmpty()) {
            return places(column.variables());
        }
        return aggregate.arguments().stream()
                .flatMap(argument -> argument.summands().stream())
                .mapToInt(
                        summand ->
                                places(summand.factors())
                                        + (summand.isFloating() ? 0 : summand.decimal().scale()))
                .max()
                .orElseThrow();
    }

    private int places(List<String> factors) {
        return factors.stream().mapToInt(name -> column(placesOf(name).get(0)).places()).sum();
    }
}
