/**
 * The structure of a join (Hu and Yi, sections 1.4, 3, 5 and 6): acyclicity, join trees, attribute
 * forests, query classes and free-connex decompositions. Edge i stands for atom i, and every order
 * is fixed, so workers that derive a structure separately get the same one.
 */
package io.flinkmpc.core.hypergraph;
