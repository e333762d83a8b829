package gather

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/coppice-mt/coppice/internal/testing/corpora"
	"github.com/coppice-mt/coppice/internal/testing/must"
	"github.com/coppice-mt/coppice/internal/text/memory"
)

func catalogue(language, translation string) *fstest.MapFile {
	return &fstest.MapFile{Data: []byte("msgid \"\"\nmsgstr \"Language: " + language + "\\n\"\nmsgid \"book\"\nmsgstr \"" + translation + "\"\n")}
}

var files = fstest.MapFS{
	"a/pt.po": catalogue("pt", "livro"), "a-b/pt_BR.po": catalogue("pt_BR", "livrão"), "fr.po": catalogue("fr_FR", "livre"),
	"z/words.CSV": {Data: []byte("fr;en\nmot;word\n")}, "README": {Data: []byte("no corpus")}, ".git/old.po": {Data: []byte("damaged")},
}

func pairsOf(c *Corpus) (pairs string) {
	for _, u := range c.Units {
		pairs += " " + u.Source + "=" + u.Target
	}
	return c.Source + ">" + c.Target + pairs
}

func TestFoldersAndArchivesGiveTheSame(t *testing.T) {
	dir := t.TempDir()
	must.Succeed(t, os.CopyFS(filepath.Join(dir, "folder"), files))
	var zipped, tarred bytes.Buffer
	zipWriter, gzipWriter := zip.NewWriter(&zipped), gzip.NewWriter(&tarred)
	tarWriter := tar.NewWriter(gzipWriter)
	must.Succeed(t, errors.Join(zipWriter.AddFS(files), zipWriter.Close(), tarWriter.AddFS(files), tarWriter.Close(), gzipWriter.Close()))
	for name, data := range map[string][]byte{"a.zip": zipped.Bytes(), "a.tgz": tarred.Bytes(), "cut.tgz": tarred.Bytes()[:tarred.Len()/2]} {
		must.Succeed(t, os.WriteFile(filepath.Join(dir, name), data, 0o666))
	}
	for _, name := range []string{"folder", "a.zip", "a.tgz"} {
		for languages, want := range map[string]string{
			"en,fr": "en>fr book=livre word=mot", "fr,en": "fr>en livre=book mot=word", "en,pt": "en>pt book=livro", "en,pt-BR": "en>pt-BR book=livrão",
			",": "found the languages en, fr, fr-FR, pt, pt-BR", "en,de": "found no file in en and de",
		} {
			var o Options
			o.Source, o.Target, _ = strings.Cut(languages, ",")
			c, err := Read(t.Context(), []string{filepath.Join(dir, name)}, o)
			if err != nil && !strings.HasPrefix(err.Error(), want) || err == nil && pairsOf(c) != want {
				t.Errorf("%s in %s: got %+v and %v, want %s", name, languages, c, err, want)
			}
		}
	}
	for _, name := range []string{"cut.tgz", "folder/README", "folder/missing"} {
		if _, err := Read(t.Context(), []string{filepath.Join(dir, name)}, Options{}); err == nil || errors.Is(err, fs.ErrNotExist) != strings.HasSuffix(name, "missing") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAZipBombIsRefusedUnread(t *testing.T) {
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	must.Get(w.CreateRaw(&zip.FileHeader{Name: "a.po", Method: zip.Deflate, UncompressedSize64: 1 << 40}))
	must.Succeed(t, w.Close())
	if err := new(walker).readContent(&zipped, "bomb.zip"); err == nil || !strings.Contains(err.Error(), "which is the limit") {
		t.Errorf("got %v", err)
	}
}

func TestTheMemoriesOfFiveWriters(t *testing.T) {
	for _, c := range []struct {
		file, languages string
		units           int
		// One unit's source holds the first of these, and its target the second.
		source, target string
	}{
		{"okapi", "en-US>fr-FR", 8, "<b>sentence</b>", "<b>phrase</b>"},
		{"olifant", "en-US>fr-FR", 9, "&=amp, <=lt", "è"},
		{"omegat", "en>fr", 5, "{0}", "à"},
		{"trados", "en-US>fr-FR", 11, "alt='beta'/>", "alt='betx'/>"},
		{"translate-toolkit", "en>ca", 259, "<b>%{target_username}</b>", "és"},
	} {
		got := must.Get(Read(t.Context(), []string{corpora.Path(t, "corpora", "tmx", c.file+".tmx")}, Options{}))
		found := slices.ContainsFunc(got.Units, func(u memory.Unit) bool {
			return strings.Contains(u.Source, c.source) && strings.Contains(u.Target, c.target)
		})
		if len(got.Units) != c.units || got.Source+">"+got.Target != c.languages || !found {
			t.Errorf("%s: %v; it has %s: %t", c.file, got, c.source, found)
		}
	}
}
