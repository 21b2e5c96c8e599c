/**
 * The parts of the join on one key: finding hot keys on the way, counting degrees at the owners,
 * and laying heavy keys out on grids. A key is known by a hash here, so that a collision can only
 * make two keys share their place.
 */
package io.flinkmpc.algorithms.keyed;
