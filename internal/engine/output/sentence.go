package output

import (
	"github.com/coppice-mt/coppice/internal/engine/translate"
	"github.com/coppice-mt/coppice/internal/text/casing"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer"
)

// sentence returns the target tree of a translation for a treebank's writer. In a
// style that detokenises, it also has its running text and multiword tokens.
func (sp *Speller) sentence(s *translate.Sentence, t *transducer.Translation) treebank.Sentence {
	target := sp.Tree(s, t)
	out := treebank.Sentence{Forest: target.Forest()}
	if _, isRaw := sp.rawSource(s); sp.style.Detokenize && target != nil && !isRaw {
		words := casing.FromTree(target)
		out.Multiwords, out.Comments = sp.casing.Contract(words), []string{"# text = " + sp.casing.Text(words)}
	}
	return out
}
