/**
 * The HyperCube: workers as a grid with a dimension for each join key and each relation, and the
 * statistics from which its shares and the places of heavy values follow.
 */
package io.flinkmpc.algorithms.grid;
