package io.flinkmpc.benchmarks.runs;

import io.flinkmpc.benchmarks.sessions.Comparison;

/**
 * A line of the results of on beside off.
 *
 * @param setting the queries and the conditions, as a row's title
 * @param machine processor, memory and Java
 */
public record OnOffRun(String setting, String machine, Comparison comparison) {}
