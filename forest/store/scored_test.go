package store

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestScoredStoreIsWholeOrAbsent(t *testing.T) {
	path := filepath.Join(t.TempDir(), "scored")
	header := Header{Fingerprint: "f", Scoring: &Scoring{Search: "cube", Features: []string{"lm"}, Sources: []Source{{"lm", "1"}}}}
	values := [][]byte{[]byte("first"), {}, []byte("third")}
	write := func() *ScoredWriter {
		w := must.Get(CreateScored(path, header))
		for _, scored := range values {
			must.Succeed(t, w.Append(Record{Problem: "none"}.Pack(), scored))
		}
		return w
	}
	write().Close()
	if _, err := os.Stat(path); err == nil {
		t.Fatal("a store that was not finished is there")
	}
	w := write()
	must.Succeed(t, w.Finish())
	w.Close()

	// readsBack reports whether the file opens and gives all that was written.
	readsBack := func() bool {
		r, err := Open(path)
		if err != nil {
			return false
		}
		defer func() { must.Succeed(t, r.Close()) }()
		for i, want := range values {
			record, scored, err := r.ReadScored(i)
			if err != nil {
				return false
			}
			if record.Problem != "none" || !bytes.Equal(scored, want) || !reflect.DeepEqual(r.Header(), header) {
				t.Errorf("sentence %d is misread as %+v, %q", i, record, scored)
			}
		}
		return true
	}
	if !readsBack() {
		t.Fatal("the store does not read back")
	}
	whole := must.Get(os.ReadFile(path))
	for i := range whole {
		altered := bytes.Clone(whole)
		altered[i] ^= 0x10
		for _, damaged := range [][]byte{altered, whole[:i]} {
			if must.Succeed(t, os.WriteFile(path, damaged, 0o600)); readsBack() {
				t.Errorf("damage at byte %d is not noticed", i)
			}
		}
	}
}
