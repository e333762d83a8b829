// Package align finds which words of a sentence and its translation belong
// together, and estimates word translation tables from such links.
package align
