package memory

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestTheBestTranslationComesFirst(t *testing.T) {
	var file bytes.Buffer
	distinct := must.Get(Write(&file, []Unit{
		{Segment{"Open", "state", 0}, "Ouvert"}, {Segment{"Open", "", 0}, "Ouvrir"}, {Segment{"Open", "", 0}, "Ouvrir"}, {Segment{"Open", "", 0}, "Ouvre"},
		{Segment{"Save", "", 0}, "Sauver"}, {Segment{"Save", "", 0}, "Enregistrer"},
		{Segment{"%d files", "", 3}, "%d файлов"}, {Segment{"%d files", "", 2}, "%d файла"},
		{Segment{"a b\n", "", 0}, "x\ny\n"}, {Segment{"a  b", "", 0}, "z"}, {Segment{"cafe\u0301", "", 0}, "the\u0301"},
	}))
	path := filepath.Join(t.TempDir(), "memory.bin")
	must.Succeed(t, os.WriteFile(path, file.Bytes(), 0o666))
	m := must.Get(Open(path))
	if distinct != 10 || m.Len() != 10 {
		t.Errorf("wrote %d and read %d units, want 10", distinct, m.Len())
	}
	for segment, want := range map[Segment]string{
		{"Open", "", 0}: "Ouvrir|Ouvre|Ouvert", {"Open", "state", 0}: "Ouvert|Ouvrir|Ouvre", {"Open", "new", 0}: "Ouvrir|Ouvre|Ouvert",
		{"Save", "", 0}: "Enregistrer|Sauver", {"save", "", 0}: "", {"", "", 0}: "",
		{"%d files", "", 3}: "%d файлов|%d файла", {"%d files", "", 0}: "%d файла|%d файлов",
		{"a b\n", "", 0}: "x\ny\n|z\n", {" a b", "", 0}: " z| x\ny", {"café", "", 0}: "the\u0301",
	} {
		if got := strings.Join(m.Find(segment), "|"); got != want {
			t.Errorf("%+v: got %q, want %q", segment, got, want)
		}
	}

	file.Bytes()[file.Len()/2]++
	must.Succeed(t, os.WriteFile(path+"2", file.Bytes(), 0o666))
	if _, err := Open(path + "2"); err == nil {
		t.Error("a damaged file opens")
	}
}
