/** The load of each algorithm on line-3 joins, as OUT/IN and p grow. */
package io.flinkmpc.benchmarks.sweep;
