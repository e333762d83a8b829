// Package search finds the best translations of a chart when features such as
// language models are not local to a rule. [Run] is its entry point.
package search
