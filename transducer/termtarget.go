package transducer

import "slices"

// This file makes the target sides that write a [Term].

func wordItems(words []string) []Item {
	items := make([]Item, len(words))
	for i, word := range words {
		items[i] = Item{Kind: Word, Label: word}
	}
	return items
}

// treeletLike returns a target that writes some words. If the model items have a word
// under a node, as those of a tree do, each of these goes under such a node too.
func treeletLike(model []Item, words []string) []Item {
	at := slices.IndexFunc(model, func(it Item) bool { return it.Kind == Word }) - 1
	if at < 0 || model[at].Kind != Node {
		return wordItems(words)
	}
	var items []Item
	if len(words) > 1 {
		items = append(items, Item{Kind: Node, Label: model[at].Label, Role: model[0].Role, Arity: len(words)})
	}
	for _, word := range wordItems(words) {
		items = append(items, Item{Kind: Node, Label: model[at].Label, Arity: 1}, word)
	}
	items[0].Role = model[0].Role
	return items
}

// withWords returns a target with more words. If they replace its own, they stand where
// the first of those stood. Otherwise they follow its first component.
func withWords(target [][]Item, words []string, replace bool) [][]Item {
	pending := wordItems(words)
	// rewrite appends what the first treelet of items becomes, which may be any number.
	var rewrite func(out, items []Item) (longer, rest []Item, treelets int)
	rewrite = func(out, items []Item) (longer, rest []Item, treelets int) {
		if items[0].Kind == Word && replace {
			out = append(out, pending...)
			treelets = len(pending)
			pending = nil
			return out, items[1:], treelets
		}
		root, arity := len(out), items[0].Arity
		out = append(out, items[0])
		rest = items[1:]
		out[root].Arity = 0
		for range arity {
			out, rest, treelets = rewrite(out, rest)
			out[root].Arity += treelets
		}
		return out, rest, 1
	}
	out := make([][]Item, len(target))
	for i, items := range target {
		for len(items) > 0 {
			out[i], items, _ = rewrite(out[i], items)
		}
	}
	out[0] = append(out[0], pending...)
	return out
}
