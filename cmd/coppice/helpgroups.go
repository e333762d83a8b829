package main

import "strings"

// helpGroup is a heading of the help, with the flags or commands under it.
type helpGroup struct {
	title string
	names []string
	// rare keeps the group out of --help, for a command that has --help-all.
	rare bool
}

func group(title, names string) helpGroup {
	return helpGroup{title: title, names: strings.Fields(names)}
}

func rareGroup(title, names string) helpGroup {
	return helpGroup{title: title, names: strings.Fields(names), rare: true}
}

var commandGroups = []helpGroup{
	group("To start", "demo train translate score serve"),
	group("On stored forests", "decode kbest rerank rescore force oracle tune show"),
	group("Parts of a system", "parser parse align lm compile treelets heuristics"),
	group("Files and the shell", "convert merge completion"),
}

// flagGroups serves every command that has many flags, but for train.
var flagGroups = []helpGroup{
	group("Common flags", "model input forests reference source target output k format weights glossary sentence html"),
	group("Input", "from target-from encoding backoff binarize resume po"),
	group("Search", "search beam budget pool sum seed mbr mbr-scale lm scorer scorer-timeout"),
	group("Output", "unique recase detokenize"),
	group("Threads and clusters", "threads shard slurm sbatch work"),
}

var trainFlagGroups = []helpGroup{
	group("Common flags", "source target corpus languages model raw parser dev-source dev-target lowercase effort lm-text"),
	group("When the corpus is large or untidy", "skip-bad encoding memory threads"),
	rareGroup("Reading the corpus", "from target-from hold-out truecase split-length max-length max-ratio"),
	rareGroup("Word links", "alignment align aligner align-rounds link-type write-alignment"),
	rareGroup("Language models and features", "order lm classes class-order context binode model1"),
	rareGroup("Tuning", "tune-method seed"),
	rareGroup("Rules", `learner backoff binarize compose max-frontiers max-words whole whole-at-end max-rank
		attach attach-words min-posterior parse-scale agreement treelet-nodes treelet-frontiers states spans write-rules`),
	rareGroup("Scoring and pruning rules", "features smoothing lexical max-targets min-count significance keep-exact"),
	rareGroup("Factors", "factored map generate match generate-tag factor-lm split-factors keep-factors"),
	rareGroup("The learner em", "em-*"),
	rareGroup("The learner gibbs", "gibbs-*"),
	rareGroup("The psdig learners", "psdig-*"),
	rareGroup("Clusters and resuming", "work shard output counts slurm sbatch"),
}

// has reports whether the group holds a name. A name that ends in * is a prefix.
func (g helpGroup) has(name string) (position int, ok bool) {
	for i, pattern := range g.names {
		prefix, isPrefix := strings.CutSuffix(pattern, "*")
		if name == pattern || isPrefix && strings.HasPrefix(name, prefix) {
			return i, true
		}
	}
	return 0, false
}
