/** What the ways of placing tuples have in common: finding heavy keys, packing, and sending. */
package io.flinkmpc.algorithms.placement;
