/** The worst-case optimal join of a cyclic query, in memory, and its order of attributes. */
package io.flinkmpc.local.trie;
