/** Joins that have comparisons and no key. */
package io.flinkmpc.algorithms.range;
