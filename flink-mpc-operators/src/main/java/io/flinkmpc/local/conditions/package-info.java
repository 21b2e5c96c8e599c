/** Predicates across relations, and the sorted index that answers comparisons without a scan. */
package io.flinkmpc.local.conditions;
