package count

import (
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/align"
)

// AddTranslation is [Sink.Add] for a table of translations that is not the
// ordinary one, such as a lexicon. As in the ordinary table, only the factors of
// Config.Split tell rules apart. The rule's states must have no names, and its
// features are ignored.
func (s *Sink) AddTranslation(rule *transducer.Rule, count float64, links []align.Link) {
	in := &s.instance
	in.Reset()
	for _, it := range rule.Source {
		if it.Kind == transducer.Frontier {
			in.States = append(in.States, s.State(it.State))
		}
		in.Source = append(in.Source, s.Item(transducer.Item{Kind: it.Kind, Label: it.Label, Arity: it.Arity}))
	}
	in.States = append(in.States, s.State(transducer.State{Rank: len(rule.Target)}))
	s.encodeTarget(&transducer.Rule{Target: rule.Target})
	for i := 0; s.wantsLinks && i < len(links); i++ {
		in.Details = append(in.Details, s.Link(int(links[i].Source), int(links[i].Target)))
	}
	if count > 0 {
		s.add(s.named(classTable, rule.Table), in, count)
	}
}
