// Package backoff makes rules on the fly where a rule table has none.
//
// A chain is an ordered list of steps, as in section 3.5 of Bojar and Čmejrek
// (2007), "Mathematical Model of Tree Transformations". From that paper come drop,
// word and keep, and lemma is its back-off to a factor. The step glue joins any
// translations, insert is the insertion grammar of Ding and Palmer (2006), and
// unknown is Travatar's. Each step has a feature, so tuning sets its price. The
// tables that they read come from package learn: see [Learners].
//
// # Cost
//
// Glue, word, lemma, keep and unknown add a bounded number of edges for each edge
// of the input and each state. At a head with n dependents, insert adds O(n²)
// edges, and drop O(n) edges of n tails, for each elementary tree that matches.
//
// # Exactness
//
// Steps add edges and never remove any. Which edges they add depends on the input
// and the source model alone, and their features are local to an edge, so decoding
// stays exact and stored forests outlive weights and target words.
package backoff
