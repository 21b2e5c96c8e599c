/**
 * Joins whose results are summed by group, computed without enumerating them where that is cheaper:
 * eager aggregation, group joins and counts of results.
 */
package io.flinkmpc.local.aggregation;
