/** The Yannakakis algorithm in memory, with and without conditions between the relations. */
package io.flinkmpc.local.acyclic;
