/**
 * The first k results of an acyclic join in a given order, without enumerating all of the join
 * (Tziavelis, Gatterbauer and Riedewald). {@link io.flinkmpc.algorithms.ranked.Enumeration} is the
 * algorithm.
 */
package io.flinkmpc.algorithms.ranked;
