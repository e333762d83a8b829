package ngram

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// WriteARPA writes the model in ARPA format, with numbers that read back
// exactly. N-grams that were filled in on reading are left out again.
//
// An ordinary word that holds white space or looks like a marker is escaped:
// "New York" becomes New␛32York, and "<s>" becomes ␛60s>.
func (m *Model) WriteARPA(w io.Writer) error {
	if m.classes != nil {
		return errors.New("an ARPA file cannot hold the word classes of a class model: write it in binary form")
	}
	out := bufio.NewWriterSize(w, 1<<16)
	out.WriteString("\\data\\\n")
	for n := 1; n <= m.Order(); n++ {
		fmt.Fprintf(out, "ngram %d=%d\n", n, m.countListed(n))
	}
	spellings := append(make([]string, 0, m.NumWords()), markers[:]...)
	for i := range int32(m.vocabulary.Len()) {
		spellings = append(spellings, escape(m.vocabulary.At(i)))
	}
	for n := 1; n <= m.Order(); n++ {
		fmt.Fprintf(out, "\n\\%d-grams:\n", n)
		if err := m.writeBelow(out, spellings, Root, make([]byte, 0, 256), n); err != nil {
			return err
		}
	}
	out.WriteString("\n\\end\\\n")
	return out.Flush()
}

func (m *Model) countListed(n int) (count int) {
	for g, end := m.Level(n); g < end; g++ {
		if !m.filled.has(g) {
			count++
		}
	}
	return count
}

// writeBelow writes the n-grams that add depth words to a context with the
// given text.
func (m *Model) writeBelow(out *bufio.Writer, spellings []string, context Gram, text []byte, depth int) error {
	for g, end := m.Children(context); g < end; g++ {
		var err error
		switch word := spellings[m.Last(g)]; {
		case depth > 1:
			err = m.writeBelow(out, spellings, g, append(append(text, word...), ' '), depth-1)
		case !m.filled.has(g):
			line := append(appendLog(out.AvailableBuffer(), m.Prob(g)), '\t')
			line = append(append(line, text...), word...)
			if !m.atTop(g) {
				line = appendLog(append(line, '\t'), m.Backoff(g))
			}
			_, err = out.Write(append(line, '\n'))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func appendLog(line []byte, x float32) []byte {
	return strconv.AppendFloat(line, float64(x), 'f', -1, 32)
}
