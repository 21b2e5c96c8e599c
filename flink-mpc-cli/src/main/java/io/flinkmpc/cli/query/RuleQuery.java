package io.flinkmpc.cli.query;

import io.flinkmpc.MpcJoin;
import io.flinkmpc.MpcResult;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.TableColumn;
import io.flinkmpc.cli.output.Results;
import io.flinkmpc.cli.profile.InputProfile;
import io.flinkmpc.core.query.Atom;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.core.query.Rule;
import io.flinkmpc.core.query.Term;
import io.flinkmpc.spi.ResultColumn;
import io.flinkmpc.spi.ResultDecoder;
import io.flinkmpc.spi.ResultPage;
import io.flinkmpc.spi.TableStatistics;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;

/** A rule over files. */
record RuleQuery(String text, Rule rule) implements Query {
    @Override
    public Planned plan(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        Agreement agreement = agree(inputs, settings);
        MpcJoin join = join(agreement, profile(agreement, settings), environment, settings);
        MpcResult<ResultPage> result = build(join, agreement);
        List<TableColumn> columns = new ArrayList<>();
        for (ResultColumn column : result.columns()) {
            int places = agreement.places(rule.head().get(columns.size()));
            columns.add(new TableColumn(column.name(), column.type(), false, places));
        }
        return new Planned(
                new Results<>(result.rows(), columns, page -> page),
                job -> Optional.of(result.report(job)),
                rule.isGrouped()
                        ? List.of()
                        : List.of(
                                new ListedJoin(
                                        rule.name(),
                                        "the head has no aggregate and no DISTINCT",
                                        result::countedRows)));
    }

    @Override
    public String explain(StreamExecutionEnvironment environment, Inputs inputs, Settings settings)
            throws IOException {
        if (inputs.names().isEmpty()) {
            return join(rule, settings).explain().toString();
        }
        Agreement agreement = agree(inputs, settings);
        Map<String, TableStatistics> known = profile(agreement, settings);
        build(join(agreement, known, environment, settings), agreement);
        MpcJoin asWritten = join(rule, settings);
        known.forEach(asWritten::expect);
        return asWritten.explain().toString();
    }

    private static Map<String, TableStatistics> profile(Agreement agreement, Settings settings) {
        MpcJoin join = join(agreement.rule(), settings);
        Map<String, TableStatistics> known = new HashMap<>();
        if (join.usesStatistics()) {
            for (InputTable table : agreement.tables()) {
                known.put(
                        table.name(),
                        InputProfile.of(table, join.keyColumns(table.name()), settings.workers()));
            }
        }
        return known;
    }

    private static MpcResult<ResultPage> build(MpcJoin join, Agreement agreement) {
        return ByteColumns.explaining(
                agreement.tables(), () -> join.build(columns -> new WholePages()));
    }

    private static MpcJoin join(
            Agreement agreement,
            Map<String, TableStatistics> known,
            StreamExecutionEnvironment environment,
            Settings settings) {
        MpcJoin join = join(agreement.rule(), settings);
        for (InputTable table : agreement.tables()) {
            join.input(table.name(), table.addTo(environment, settings.workers()));
        }
        known.forEach(join::expect);
        return join;
    }

    private static MpcJoin join(Rule rule, Settings settings) {
        return MpcJoin.of(rule).parallelism(settings.workers()).algorithm(settings.algorithm());
    }

    private Agreement agree(Inputs inputs, Settings settings) throws IOException {
        // An algorithm that does not fit is refused before any file is read.
        join(rule, settings).explain();
        for (String relation : rule.relations()) {
            if (!inputs.names().contains(relation)) {
                throw new QueryException(
                        "The relation %s has no input. Add -i %s=PATH%s"
                                .formatted(
                                        relation,
                                        relation,
                                        inputs.names().isEmpty()
                                                ? ""
                                                : " (given: %s)"
                                                        .formatted(
                                                                String.join(
                                                                        ", ", inputs.names()))));
            }
        }
        Map<String, Demand> demands = new LinkedHashMap<>();
        rule.relations().forEach(relation -> demands.put(relation, demand(atomsOf(relation))));
        Map<String, InputTable> tables = new LinkedHashMap<>();
        for (InputTable table :
                inputs.inspect(demands, settings.workers(), this::choosePartitions)) {
            atomsOf(table.name()).forEach(atom -> checkArity(atom, table));
            tables.put(table.name(), table);
        }
        return new Agreement(rule, tables);
    }

    private void choosePartitions(List<InputTable> tables) {
        for (InputTable table : tables) {
            List<Atom> atoms = atomsOf(table.name());
            atoms.forEach(atom -> checkArity(atom, table));
            new PartitionFilter(table).keepFor(atoms).announceRead();
        }
    }

    private List<Atom> atomsOf(String relation) {
        return rule.atoms().stream().filter(atom -> atom.relation().equals(relation)).toList();
    }

    private Demand demand(List<Atom> atoms) {
        BitSet used = MpcJoin.of(rule).usedColumns(atoms.get(0).relation());
        Set<String> words =
                atoms.stream()
                        .flatMap(atom -> atom.variables().stream())
                        .map(variable -> variable.toLowerCase(Locale.ROOT))
                        .collect(Collectors.toSet());
        return new Demand(
                atoms.get(0).terms().size(),
                words,
                (index, name) -> used.get(index),
                (index, name) ->
                        used.get(index)
                                && atoms.stream()
                                        .anyMatch(atom -> !isOnlySummed(atom.terms().get(index))));
    }

    /** Whether a term is a variable that is bound once, and read by aggregates alone. */
    private boolean isOnlySummed(Term term) {
        return term instanceof Term.Variable variable
                && !rule.outputVariables().contains(variable.name())
                && rule.aggregates().stream()
                        .anyMatch(sum -> sum.factors().contains(variable.name()))
                && rule.atoms().stream()
                                .flatMap(atom -> atom.terms().stream())
                                .filter(term::equals)
                                .count()
                        == 1;
    }

    private static void checkArity(Atom atom, InputTable table) {
        int columns = table.columns().size();
        if (atom.terms().size() != columns) {
            throw new QueryException(
                    "%s has %d terms, but the input %s has %d columns: %s. %s"
                            .formatted(
                                    atom,
                                    atom.terms().size(),
                                    table.name(),
                                    columns,
                                    String.join(", ", table.names()),
                                    columns > atom.terms().size()
                                            ? "Write _ for each column to skip"
                                            : "If it was cut wrongly, give --delimiter"));
        }
    }

    /** Hands each page to the writer as it is. The two are chained, and so nothing is copied. */
    private static final class WholePages implements ResultDecoder<ResultPage> {
        private static final long serialVersionUID = 1L;

        @Override
        public TypeInformation<ResultPage> type() {
            return Types.GENERIC(ResultPage.class);
        }

        @Override
        public void decode(ResultPage page, Collector<ResultPage> out) {
            out.collect(page);
        }
    }
}
