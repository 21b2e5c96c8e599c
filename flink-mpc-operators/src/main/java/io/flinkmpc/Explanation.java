package io.flinkmpc;

import io.flinkmpc.core.hypergraph.Hypergraph;
import io.flinkmpc.core.query.Rule;
import java.util.List;

/**
 * How a query will run, as far as that is known without data. {@link #toString} is the text.
 *
 * @param rule the query
 * @param hypergraph one edge for each atom
 * @param queryClass the narrowest class of the query, such as {@code acyclic}
 * @param algorithm the algorithm asked for
 * @param applicable the algorithms that can run this query, without {@code auto}
 * @param workers p
 * @param rounds the name of each round
 * @param sections all of the above and the query's structure, as titled text
 */
public record Explanation(
        Rule rule,
        Hypergraph hypergraph,
        String queryClass,
        Algorithm algorithm,
        List<Algorithm> applicable,
        int workers,
        List<String> rounds,
        List<Section> sections) {

    /**
     * One topic of an explanation.
     *
     * @param title such as {@code Join tree}
     * @param lines the text, indented where it is a tree
     */
    public record Section(String title, List<String> lines) {
        public Section {
            lines = List.copyOf(lines);
        }
    }

    public Explanation {
        applicable = List.copyOf(applicable);
        rounds = List.copyOf(rounds);
        sections = List.copyOf(sections);
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (Section section : sections) {
            text.append(section.title()).append(':');
            String separator = section.lines().size() == 1 ? " " : "\n  ";
            section.lines().forEach(line -> text.append(separator).append(line));
            text.append('\n');
        }
        return text.toString();
    }
}
