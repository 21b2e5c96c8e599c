package io.flinkmpc.cli.query;

import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.ColumnType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Makes a rule join by instant where a variable meets timestamps with zones, or both dates and
 * timestamps. The join moves to {@linkplain InstantKeys columns of its own}, and the head shows the
 * value of the variable's first column. The key of a FULL join may have none, and shows the
 * instant.
 */
final class InstantVariables {
    private final Rule rule;
    private final Map<String, InputTable> tables;

    /** For each such variable, the one that stands for its instant. */
    private final Map<String, String> keys = new HashMap<>();

    /** For each relation, the columns that have such a variable. */
    private final Map<String, List<Integer>> sources = new HashMap<>();

    private record Place(InputTable table, int index) {
        TableColumn column() {
            return table.columns().get(index);
        }

        boolean isMoment() {
            return column().type().equals(ColumnType.DATE)
                    || column().type().equals(ColumnType.TIMESTAMP);
        }
    }

    InstantVariables(Rule rule, Map<String, InputTable> tables) {
        this.rule = rule;
        this.tables = tables;
        Set<String> names = new HashSet<>(rule.variables());
        for (String variable : rule.variables()) {
            List<Place> places = placesOf(variable);
            if (!areInstants(places.stream().filter(at -> !at.column().adaptable()).toList())) {
                continue;
            }
            String key = variable + "_instant";
            while (!names.add(key)) {
                key += "_";
            }
            keys.put(variable, key);
            for (Place place : places) {
                List<Integer> own =
                        sources.computeIfAbsent(place.table().name(), name -> new ArrayList<>());
                if (!own.contains(place.index())) {
                    own.add(place.index());
                }
            }
        }
    }

    private List<Place> placesOf(String variable) {
        List<Place> places = new ArrayList<>();
        for (Atom atom : rule.atoms()) {
            for (int index = 0; index < atom.terms().size(); index++) {
                if (atom.terms().get(index).equals(new Term.Variable(variable))) {
                    places.add(
                            new Place(Objects.requireNonNull(tables.get(atom.relation())), index));
                }
            }
        }
        return places;
    }

    private static boolean areInstants(List<Place> places) {
        List<Place> others = places.stream().filter(place -> !place.isMoment()).toList();
        if (others.isEmpty()) {
            return places.stream().map(place -> place.column().type()).distinct().count() > 1;
        }
        return places.size() > 1
                && others.stream()
                        .allMatch(
                                at ->
                                        !ZonedColumns.of(at.table(), index -> index == at.index())
                                                .isEmpty());
    }

    /** The inputs, by relation. */
    Map<String, InputTable> tables() {
        Map<String, InputTable> keyed = new LinkedHashMap<>();
        tables.forEach((name, table) -> keyed.put(name, InstantKeys.addTo(table, sourcesOf(name))));
        return keyed;
    }

    Rule rule() {
        Set<String> shown = new HashSet<>();
        rule.head().forEach(term -> shown.addAll(term.variables()));
        rule.scope()
                .withNested()
                .flatMap(scope -> scope.restrictions().stream())
                .forEach(restriction -> shown.addAll(restriction.variables()));
        Set<String> coalesced = rule.scope().coalesced();
        List<Atom> atoms = new ArrayList<>(rule.atoms());
        for (int position : rule.scope().atoms()) {
            Atom atom = atoms.get(position);
            List<Integer> own = sourcesOf(atom.relation());
            int width = atom.terms().size();
            List<Term> terms = new ArrayList<>(atom.terms());
            terms.addAll(Collections.nCopies(own.size(), new Term.Wildcard()));
            for (int index = 0; index < width; index++) {
                if (terms.get(index) instanceof Term.Variable variable
                        && keys.containsKey(variable.name())) {
                    boolean isInstant = coalesced.contains(variable.name());
                    terms.set(
                            width + own.indexOf(index),
                            isInstant ? variable : new Term.Variable(keys.get(variable.name())));
                    terms.set(
                            index,
                            !isInstant && shown.remove(variable.name())
                                    ? variable
                                    : new Term.Wildcard());
                }
            }
            atoms.set(position, new Atom(atom.relation(), terms));
        }
        return new Rule(rule.name(), rule.distinct(), rule.head(), atoms, rule.body());
    }

    private List<Integer> sourcesOf(String relation) {
        return sources.getOrDefault(relation, List.of());
    }
}
