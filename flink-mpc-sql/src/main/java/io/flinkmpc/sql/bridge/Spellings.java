package io.flinkmpc.sql.bridge;

import java.util.Map;
import java.util.Set;
import org.apache.flink.annotation.Internal;

/**
 * The names that a query can refer to, for matching them without regard to case.
 *
 * @param text the query, in which each name that is known in exactly one spelling has that one
 * @param known the spellings of each name; the keys ignore case
 */
@Internal
public record Spellings(String text, Map<String, Set<String>> known) {}
