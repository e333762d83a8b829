// Package psdig finds pairs of elementary trees as in section 3 of Ding and Palmer
// (2006), "Better Learning and Decoding for Syntax Based SMT Using PSDIG".
//
// An elementary tree is any connected set of words of a dependency tree. It says
// nothing of the dependents that it leaves out.
package psdig
