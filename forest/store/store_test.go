package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/coppice-mt/coppice/forest"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/testing/synthetic"
	"github.com/coppice-mt/coppice/rtg"
	"github.com/coppice-mt/coppice/rtg/tree"
	"github.com/coppice-mt/coppice/transducer"
	"github.com/coppice-mt/coppice/transducer/backoff"
)

var header = Header{Fingerprint: "f00d", Backoff: []string{"unknown"}, Preparation: "none"}

func randomRecords(tb testing.TB, n int) (records []Record) {
	chain, err := backoff.Chain("unknown:always")
	must.Succeed(tb, err)
	for seed := range uint64(n) {
		c := synthetic.New(seed)
		m, err := c.Model()
		must.Succeed(tb, err)
		input := tree.Binarize(c.Input, tree.All).MapWords(func(w *tree.Symbol, position int) {
			w.Role, w.Factors = tree.HeadRole, tree.Factors{"", "NOUN"}[:position%3]
		})
		f, err := transducer.NewDecoder(m, chain).Apply(input)
		must.Succeed(tb, err)
		records = append(records, Record{Forest: f, Written: "U v"[:seed%4]})
	}
	records[1] = Record{Problem: "input:2: no good"}
	return records
}

// write completes the store at path, and returns its bytes.
func write(tb testing.TB, start func(string, Header) (*Writer, error), path string, records []Record) (data []byte, kept int) {
	w, err := start(path, header)
	must.Succeed(tb, err)
	kept = w.Len()
	for _, r := range records[kept:] {
		must.Succeed(tb, w.Append(r.Pack()))
	}
	must.Succeed(tb, errors.Join(w.Finish(), w.Close()))
	data, err = os.ReadFile(path)
	must.Succeed(tb, err)
	return data, kept
}

var deeply = cmp.Options{cmp.AllowUnexported(forest.Forest{}, tree.Forest{}, rtg.Graph{}), cmpopts.EquateEmpty()}

func TestRoundTripInAnyOrder(t *testing.T) {
	records, path := randomRecords(t, 300), filepath.Join(t.TempDir(), "store")
	write(t, Create, path, records)
	r, err := Open(path)
	must.Succeed(t, err)
	if r.Len() != len(records) || !cmp.Equal(r.Header(), header) {
		t.Fatalf("opened %d sentences with %v", r.Len(), r.Header())
	}
	for step := range records {
		i := step * 7 % len(records)
		got, err := r.Read(i)
		must.Succeed(t, err)
		if diff := cmp.Diff(records[i], got, deeply); diff != "" {
			t.Fatalf("sentence %d: %s", i, diff)
		}
	}
	must.Succeed(t, r.Close())
}

func TestCutAnywhereIsRefusedAndResumes(t *testing.T) {
	records, path := randomRecords(t, 20), filepath.Join(t.TempDir(), "store")
	whole, _ := write(t, Create, path, records)
	lastKept := 0
	for size := 0; size < len(whole); size += 1 + min(size/4, (len(whole)-size)/4, 50) {
		must.Succeed(t, os.WriteFile(path, whole[:size], 0o666))
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Fatalf("cut at %d: got %v, want a truncated store", size, err)
		}
		resumed, kept := write(t, Resume, path, records)
		if !bytes.Equal(resumed, whole) || kept < lastKept {
			t.Fatalf("cut at %d: resuming kept %d sentences, and gave other bytes", size, kept)
		}
		lastKept = kept
	}
	if lastKept != len(records) {
		t.Errorf("a cut in the index kept %d of %d sentences", lastKept, len(records))
	}
}

func TestEveryAlteredByteIsReported(t *testing.T) {
	records, path := randomRecords(t, 6), filepath.Join(t.TempDir(), "store")
	whole, _ := write(t, Create, path, records)
	for at := range whole {
		altered := bytes.Clone(whole)
		altered[at] ^= 1 << (at % 8)
		must.Succeed(t, os.WriteFile(path, altered, 0o666))
		r, err := Open(path)
		if err != nil {
			continue
		}
		reported := false
		for i, want := range records {
			got, err := r.Read(i)
			if reported = reported || err != nil; err == nil && !bytes.Equal(got.Pack(), want.Pack()) {
				t.Fatalf("byte %d: sentence %d is misread", at, i)
			}
		}
		if must.Succeed(t, r.Close()); !reported {
			t.Fatalf("byte %d: the change went unnoticed", at)
		}
	}
}

func TestRefusals(t *testing.T) {
	path := filepath.Join(t.TempDir(), "store")
	whole, _ := write(t, Create, path, randomRecords(t, 2))
	refused := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := Resume(path, Header{Fingerprint: "beef"})
	refused(err, "another source model")
	w, err := Create(path, header)
	must.Succeed(t, err)
	_, err = Create(path, header)
	refused(err, "another run")
	must.Succeed(t, w.Close())
	if after, _ := os.ReadFile(path); !bytes.Equal(after, whole) {
		t.Error("runs that wrote nothing changed the store")
	}
	whole[len(magic)] = version + 1
	must.Succeed(t, os.WriteFile(path, whole, 0o666))
	_, err = Open(path)
	refused(err, "newer than this program's")
	must.Succeed(t, os.WriteFile(path, []byte("(S (NP my) (VP trees))\n"), 0o666))
	_, err = Create(path, header)
	refused(err, "not overwritten")
}

// FuzzUnpack passes the checksums by: whatever a record holds, it is refused or
// is a sound forest.
func FuzzUnpack(f *testing.F) {
	for _, r := range randomRecords(f, 10) {
		f.Add([]byte(r.Pack()))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := Packed(data).unpack()
		if err != nil || r.Forest == nil {
			return
		}
		if _, err := r.Pack().unpack(); err != nil || !r.Forest.Graph().Topological() {
			t.Fatalf("an accepted record is unsound: %v", err)
		}
	})
}

func FuzzOpen(f *testing.F) {
	whole, _ := write(f, Create, filepath.Join(f.TempDir(), "store"), randomRecords(f, 5))
	f.Add(whole)
	f.Add(whole[:len(whole)/2])
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "store")
		must.Succeed(t, os.WriteFile(path, data, 0o666))
		r, err := Open(path)
		if err != nil {
			return
		}
		for i := range r.Len() {
			if record, err := r.Read(i); err == nil && record.Forest == nil && record.Problem == "" {
				t.Fatalf("sentence %d is neither a forest nor a problem", i)
			}
		}
		must.Succeed(t, r.Close())
	})
}

func Example() {
	dir, _ := os.MkdirTemp("", "store")
	defer func() { _ = os.RemoveAll(dir) }()
	path := filepath.Join(dir, "forests")

	chain, _ := backoff.Chain("unknown")
	model := new(transducer.Compiler).Model()
	f, _ := transducer.NewDecoder(model, chain).Apply(tree.NewNode("NN", tree.NewWord("rain")).Forest())

	w, _ := Create(path, Header{Fingerprint: model.Fingerprint(), Backoff: []string{"unknown"}})
	fmt.Println(w.Append(Record{Forest: f}.Pack()), w.Finish(), w.Close())

	r, _ := Open(path)
	record, _ := r.Read(0)
	fmt.Println(r.Len(), record.Forest.Input().Best().Leaves()[0].Label, r.Close())
	// Output:
	// <nil> <nil> <nil>
	// 1 rain <nil>
}
