package coppice

import (
	"context"

	"github.com/coppice-mt/coppice/internal/engine/translate"
)

// TranslateSegments is [Model.TranslateAll] for texts that are in memory, such as the
// messages of a program. Each gets one list, even if it has line ends in it, and none
// is taken for a tree.
func (m *Model) TranslateSegments(ctx context.Context, segments []string, o ListOptions) *Lists {
	return newLists(ctx, m.handle, o, func() (*translate.Engine, translate.Question, error) {
		input, err := m.weighing.Model.NewTexts("input", segments)
		if err != nil {
			return nil, translate.Question{}, err
		}
		return searching(m.weighing, input, o)
	})
}

// Languages returns the codes of the languages that the model translates between,
// such as "en" and "fr". They are empty if training did not know them.
func (m *Model) Languages() (source, target string) {
	if m.weighing == nil || len(m.weighing.Model.Settings.Languages) != 2 {
		return "", ""
	}
	languages := m.weighing.Model.Settings.Languages
	return languages[0], languages[1]
}
