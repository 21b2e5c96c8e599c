/**
 * The join of any relations at one worker. It splits them until they fit the heap budget, and picks
 * the in-memory algorithm for each piece.
 */
package io.flinkmpc.local.join;
