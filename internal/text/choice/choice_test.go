package choice

import "testing"

func TestExamplesOverruleTheGuessOnlyWhereTheyApply(t *testing.T) {
	var examples []Example
	for range 50 {
		examples = append(examples,
			Example{Case{[]string{"colon"}, "none"}, "no-break"},
			Example{Case{[]string{"comma"}, "none"}, "none"})
	}
	examples = append(examples, Example{Case{[]string{"comma"}, "none"}, "no-break"}) // a slip
	m := Learn(examples)
	for _, c := range []struct{ feature, guess, want string }{
		{"colon", "none", "no-break"},
		{"comma", "none", "none"},
		{"dash", "none", "none"},
		{"dash", "space", "space"},
	} {
		if got := m.Choose(Case{[]string{c.feature}, c.guess}); got != c.want {
			t.Errorf("%s with the guess %s: got %s, want %s", c.feature, c.guess, got, c.want)
		}
	}
}
