package halt

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestNowRemovesOnlyWhatIsStillTemporary(t *testing.T) {
	dir := t.TempDir()
	create := func(name string) string {
		path := filepath.Join(dir, name)
		must.Succeed(t, os.MkdirAll(filepath.Join(path, "inner"), 0o777))
		return path
	}
	Temporary(create("left"))
	remove := Temporary(create("reused"))
	remove()
	create("reused")
	remove()

	done, exited := Delay(), make(chan struct{})
	go Now(func() { close(exited) })
	Temporary(create("made while delayed"))
	done()
	<-exited
	if entries := must.Get(os.ReadDir(dir)); len(entries) != 1 || entries[0].Name() != "reused" {
		t.Errorf("found %v, want only reused", entries)
	}
}
