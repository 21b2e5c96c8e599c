/** Commutative semirings: the annotations of join-aggregate queries (Hu and Yi, section 6). */
package io.flinkmpc.core.semiring;
