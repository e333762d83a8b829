package token

import "testing"

func TestListsAndTablesKeepTheirLines(t *testing.T) {
	for text, want := range map[string]int{
		"Commands:\n  get   Get the value\n  set   Set the value\n": 3,
		"Do this\n- first\n- second":                                3,
		"  -a, --all  show all that\n             is hidden":        1,
		"A wrapped\nline,  with <b>tags</b> in\n   it":              1,
	} {
		if line := new(Tokenizer).Split(text, nil); len(line.Sentences) != want || line.String() != text {
			t.Errorf("%q: got %d sentences, want %d", text, len(line.Sentences), want)
		}
	}
}
