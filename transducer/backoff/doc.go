// Package backoff makes rules on the fly where a rule table has none.
//
// A chain is an ordered list of steps, as in section 3.5 of Bojar and Čmejrek
// (2007), "Mathematical Model of Tree Transformations". Each step has a feature,
// so tuning sets its price. Steps add edges and never remove any, so decoding
// stays exact.
package backoff
