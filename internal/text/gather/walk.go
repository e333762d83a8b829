package gather

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// walker reads the documents under some paths. Archives are read in memory, and
// nothing in them is ever written to a disk.
type walker struct {
	Options
	ctx       context.Context
	documents []*document
	// files counts those of a known format, even if they could not be read.
	files int
}

// readPath reads a path that the user has named.
func (w *walker) readPath(name string) error {
	if textio.IsStandard(name) {
		return w.readContent(os.Stdin, "standard input")
	}
	info, err := os.Stat(name)
	if err != nil {
		return &textio.Error{Name: name, Err: errors.Unwrap(err)}
	}
	before := w.files
	if info.IsDir() {
		err = w.readFolder(name)
	} else {
		err = w.readFile(name)
	}
	if err == nil && w.files == before {
		err = &textio.Error{Name: name, Err: errors.New("found no file in it whose name ends in .po, .tmx, .tsv or .csv")}
	}
	return err
}

// readFolder reads the files that have the extension of a known format, at any depth.
func (w *walker) readFolder(folder string) error {
	return fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return &textio.Error{Name: folder, Err: err}
		case entry.IsDir() && isHidden(name):
			return fs.SkipDir
		case entry.IsDir() || isHidden(name) || readerFor(name) == nil && !isArchive(name):
			return nil
		}
		return w.readFile(filepath.Join(folder, filepath.FromSlash(name)))
	})
}

// isHidden holds for what version control and macOS leave among a user's files.
func isHidden(name string) bool {
	return slices.ContainsFunc(strings.Split(name, "/"), func(part string) bool {
		return strings.HasPrefix(part, ".") && part != "." && part != ".." || part == "__MACOSX"
	})
}

var compressedPattern = lazy.Compile(`\.(?:gz|zst|xz|bz2)$`)

// extension returns that of a file's name, apart from its compression.
func extension(name string) string {
	return path.Ext(compressedPattern.ReplaceAllString(strings.ToLower(name), ""))
}

func readerFor(name string) reader { return readers[extension(name)] }

func isArchive(name string) bool {
	return slices.Contains([]string{".zip", ".tar", ".tgz", ".tbz2", ".txz"}, extension(name))
}

func (w *walker) readFile(name string) error {
	file, err := os.Open(name)
	if err != nil {
		return &textio.Error{Name: name, Err: errors.Unwrap(err)}
	}
	defer func() { _ = file.Close() }() // It is only read.
	return w.readContent(file, name)
}

// readContent reads an archive or a document. If its name does not give its format,
// its start does.
func (w *walker) readContent(in io.Reader, name string) error {
	const zipMagic, tarMagic, tarMagicAt = "PK\x03\x04", "ustar", 257
	packed := bufio.NewReader(in)
	if head, _ := packed.Peek(len(zipMagic)); string(head) == zipMagic {
		return w.readZip(packed, name)
	}
	content, err := textio.Decompressed(packed)
	if err != nil {
		return &textio.Error{Name: name, Err: err}
	}
	head, _ := content.Peek(content.Size()) // An error comes again on reading.
	if len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte(tarMagic)) && bytes.IndexByte(head[:tarMagicAt], 0) >= 0 {
		return w.readTar(content, name)
	}
	read := readerFor(name)
	if read == nil {
		read = detect(head)
	}
	if read == nil {
		return &textio.Error{Name: name, Err: errors.New("found no known format, want PO, TMX, TSV or CSV, or a tar or zip archive of such files")}
	}
	return w.readDocument(read, content, name)
}

var messagePattern = lazy.Compile(`(?m)^msgid\s*"`)

func detect(head []byte) reader {
	head = bytes.ReplaceAll(head, []byte{0}, nil) // That leaves the ASCII of UTF-16.
	firstLine, _, _ := bytes.Cut(bytes.TrimLeft(head, "\r\n"), []byte("\n"))
	switch {
	case messagePattern.Match(head):
		return readPO
	case bytes.Contains(head, []byte("<tmx")):
		return readTMX
	case bytes.ContainsRune(firstLine, '\t'):
		return readTSV
	}
	return nil
}

func (w *walker) readDocument(read reader, in io.Reader, name string) error {
	if w.ctx.Err() != nil {
		return context.Cause(w.ctx)
	}
	w.files++
	d, err := read(in, name, w.Encoding)
	if err != nil {
		return w.Bad(err)
	}
	w.documents = append(w.documents, d)
	return nil
}

// isMember reports whether a file in an archive is to be read. One that is packed
// again is not, so the limits on expansion cannot be multiplied.
func isMember(name string, mode fs.FileMode) bool {
	return mode.IsRegular() && !isHidden(name) && readers[strings.ToLower(path.Ext(name))] != nil
}

// readMembers calls read, and then puts the documents that it added in the order in
// which a folder would give them. So packing a folder does not change its model.
func (w *walker) readMembers(read func() error) error {
	first := len(w.documents)
	err := read()
	slices.SortStableFunc(w.documents[first:], func(a, b *document) int {
		return slices.Compare(strings.Split(a.name, "/"), strings.Split(b.name, "/"))
	})
	return err
}

func (w *walker) readTar(in io.Reader, name string) error {
	archive := tar.NewReader(in)
	return w.readMembers(func() error {
		for {
			member, err := archive.Next()
			switch {
			case errors.Is(err, io.EOF):
				return nil
			case err != nil:
				return &textio.Error{Name: name, Err: err}
			case member.Typeflag == tar.TypeReg && isMember(member.Name, 0) && !isSparse(member):
				if err := w.readDocument(readerFor(member.Name), archive, name+"/"+path.Clean(member.Name)); err != nil {
					return err
				}
			}
		}
	})
}

// isSparse holds for a member whose holes, of any size, would be filled with zeros.
func isSparse(member *tar.Header) bool {
	for key := range member.PAXRecords {
		if strings.HasPrefix(key, "GNU.sparse.") {
			return true
		}
	}
	return false
}

// A zip archive may expand as far as a compressed file may.
const freeExpansion, mostExpansion = 256 << 20, 200

func (w *walker) readZip(in io.Reader, name string) error {
	data, err := io.ReadAll(in)
	if err != nil {
		return &textio.Error{Name: name, Err: err}
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return &textio.Error{Name: name, Err: err}
	}
	members := slices.DeleteFunc(archive.File, func(f *zip.File) bool { return !isMember(f.Name, f.Mode()) })
	room := freeExpansion + mostExpansion*uint64(len(data))
	for _, member := range members { // Package zip holds each to the size that it declares.
		if member.UncompressedSize64 > room {
			return &textio.Error{Name: name, Err: fmt.Errorf(
				"found an archive that expands to more than %d MiB plus %d times its size, which is the limit; unpack it first if it is real", freeExpansion>>20, mostExpansion)}
		}
		room -= member.UncompressedSize64
	}
	return w.readMembers(func() error {
		for _, member := range members {
			content, err := member.Open()
			if err != nil {
				return &textio.Error{Name: name, Err: err}
			}
			if err := errors.Join(w.readDocument(readerFor(member.Name), content, name+"/"+path.Clean(member.Name)), content.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}
