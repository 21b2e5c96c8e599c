package io.flinkmpc.local.trie;

import java.util.Arrays;

/**
 * Finds the values of one attribute that all its tries offer under their present nodes.
 *
 * <p>It walks the shortest list and gallops in the others. A list that stays the same from one call
 * to the next is spread over an array by value, once galloping in it has cost as much as that does.
 * A probe there is a single read, so even a somewhat longer list is then worth walking.
 */
final class Intersection {
    /** About how many reads of a spread list take the time of one gallop. */
    private static final int READS_A_GALLOP = 12;

    private final Offer[] offers;
    private final int domain;

    /** The nodes of the list that was walked whose values all have. */
    private int[] matches = {};

    private Offer lead;

    /** One trie's list. */
    private static final class Offer {
        private final Trie trie;
        private final int level;
        private final int[] values;
        private int from = -1;
        private int to;
        private long work;

        /** The stretch of the list whose values are wanted. */
        private int first;

        private int end;

        /** By value, its node; entries outside {@code [from, to)} are left from other lists. */
        private int[] nodeOf = {};

        private boolean spread;

        /** Whether the call before had the same list. */
        private boolean seen;

        private int cursor;

        Offer(Trie trie, int level) {
            this.trie = trie;
            this.level = level;
            this.values = trie.values[level];
        }

        int length() {
            return end - first;
        }

        /** What walking this list costs; if it is spread, that is what looking into it saves. */
        long weight() {
            return (long) length() * (spread ? READS_A_GALLOP : 1);
        }

        /**
         * The node of a value that the list has. For another, a later node or one outside the list.
         */
        int seek(int start, int value) {
            return spread ? nodeOf[value] : trie.seek(level, start, value);
        }

        void follow(int least, int limit, int domain) {
            seen = from == trie.from[level] && to == trie.to[level];
            if (!seen) {
                from = trie.from[level];
                to = trie.to[level];
                work = 0;
                spread = false;
            }
            first = least == 0 ? from : trie.seek(level, from, least);
            end = limit == domain ? to : trie.seek(level, first, limit);
        }

        void charge(long reads, int domain) {
            work += reads;
            if (!spread && work > to - from) {
                if (nodeOf.length == 0) {
                    nodeOf = new int[domain];
                    Arrays.fill(nodeOf, -1);
                }
                for (int node = from; node < to; node++) {
                    nodeOf[values[node]] = node;
                }
                spread = true;
            }
        }
    }

    /** Takes the tries, the attribute's level in each, and a bound on its numbers. */
    Intersection(Trie[] tries, int[] levels, int domain) {
        this.offers = new Offer[tries.length];
        this.domain = domain;
        Arrays.setAll(offers, index -> new Offer(tries[index], levels[index]));
        this.lead = offers[0];
    }

    /** Finds the matches among the numbers {@code [least, limit)}, and returns how many. */
    int find(int least, int limit) {
        lead = shortest(least, limit);
        if (matches.length < lead.length()) {
            matches = new int[lead.length() + lead.length() / 2];
        }
        int count = -1;
        for (Offer other : offers) {
            if (other != lead && other.spread && count < 0) {
                count = scan(lead, other, matches);
            } else if (other != lead) {
                count = narrow(count < 0 ? listAll() : count, other);
            }
        }
        return count < 0 ? listAll() : count;
    }

    /** How many values the last {@link #find} went through. */
    int walked() {
        return lead.length();
    }

    /** The number of a match's value. */
    int value(int match) {
        return lead.values[matches[match]];
    }

    /** Keeps the matches that are marked, and returns how many. */
    int keep(boolean[] marks) {
        int kept = 0;
        for (int match = 0; match < marks.length; match++) {
            matches[kept] = matches[match];
            kept += marks[match] ? 1 : 0;
        }
        return kept;
    }

    /** Moves every trie under a match; matches are entered in order. */
    void enter(int match) {
        int value = value(match);
        for (Offer offer : offers) {
            offer.cursor =
                    offer == lead
                            ? matches[match]
                            : offer.seek(match == 0 ? offer.first : offer.cursor, value);
            offer.trie.enter(offer.level, offer.cursor);
        }
    }

    /** The list that is cheapest to walk. */
    private Offer shortest(int least, int limit) {
        Offer best = offers[0];
        for (Offer offer : offers) {
            offer.follow(least, limit, domain);
            if (offer.weight() < best.weight()) {
                best = offer;
            }
        }
        for (Offer offer : offers) {
            offer.charge(offer.seen ? (long) READS_A_GALLOP * best.length() : 0, domain);
        }
        return best;
    }

    private int listAll() {
        for (int node = lead.first; node < lead.end; node++) {
            matches[node - lead.first] = node;
        }
        return lead.length();
    }

    /** Lists the nodes of {@code walked} whose values a spread list has. */
    private static int scan(Offer walked, Offer spread, int[] matches) {
        int[] values = walked.values;
        int[] nodeOf = spread.nodeOf;
        int first = spread.from;
        int last = spread.to - 1;
        int count = 0;
        for (int node = walked.first; node < walked.end; node++) {
            int found = nodeOf[values[node]];
            matches[count] = node;
            count += 1 + (((found - first) | (last - found)) >> 31);
        }
        return count;
    }

    /** Keeps the matches so far that another list has too. */
    private int narrow(int count, Offer other) {
        int kept = 0;
        int node = other.first;
        for (int match = 0; match < count; match++) {
            int value = value(match);
            int found = other.seek(node, value);
            if (found >= other.from && found < other.to) {
                node = found;
                matches[kept] = matches[match];
                kept += other.values[found] == value ? 1 : 0;
            }
        }
        return kept;
    }
}
