/** Grouping the rows of one relation by key, and summing their annotations. */
package io.flinkmpc.local.grouping;
