package search

import "github.com/coppice-mt/coppice/kbest"

// beats reports whether a cell is a better derivation than the best that an item
// has so far, in the one order that package kbest gives to ties.
func (c *cube) beats(cell scored, it *item) bool {
	if !kbest.Tied(cell.score, it.score) {
		return cell.score > it.score
	}
	a := &c.cells[cell.id]
	return c.compareArcs(a, c.cellTails[a.tails:], &c.arcs[it.best]) < 0
}

// compareArcs compares the best derivations through two arcs of one forest node,
// step by step. The first may be a cell, so its tails are given.
func (c *cube) compareArcs(a *arc, tails []int32, b *arc) int {
	order := c.stepOf(a).Compare(c.stepOf(b))
	for i, other := range c.tailsOf(b) {
		if order != 0 {
			break
		}
		if tails[i] != other {
			below := &c.arcs[c.items[tails[i]].best]
			order = c.compareArcs(below, c.tailsOf(below), &c.arcs[c.items[other].best])
		}
	}
	return order
}

func (c *cube) stepOf(a *arc) kbest.Step { return kbest.Step{Edge: a.edge, Choice: c.rules[a.rule].id} }
