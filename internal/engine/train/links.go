package train

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
	"github.com/coppice-mt/coppice/rtg/treebank"
	"github.com/coppice-mt/coppice/transducer/align"
)

// readLinks calls use with the links of each line of a file, after checking them
// against the pair of its number, and returns the number of lines. Once a line
// has been found wrong, it only looks for more such lines.
func (c *corpus) readLinks(path, encoding string, use func(sure, possible []align.Link) error) (lines int, err error) {
	in, err := textio.Open(path, encoding)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	var bad problems
	for in.Next() {
		if lines == c.len() {
			if len(textio.Trim(in.Bytes())) == 0 {
				continue // blank lines at the end shift nothing
			}
			return 0, errors.Join(bad.err(), in.Errorf("found more than %s of links, want one for each pair", counted(c.len(), "line")))
		}
		sure, possible, err := align.ParseLinks(in.Bytes())
		if err == nil {
			err = cmp.Or(c.checkLinks(lines, sure), c.checkLinks(lines, possible))
		}
		if err != nil {
			bad.add(in.Errorf("%w", err))
		} else if bad.count == 0 {
			if err := use(sure, possible); err != nil {
				return 0, err
			}
		}
		lines++
	}
	return lines, errors.Join(bad.err(), in.Err())
}

// checkLinks checks links against pair n. The links of a sentence that the
// parser gave up on are no fault of their file.
func (c *corpus) checkLinks(n int, links []align.Link) error {
	source, target := c.source.sentences[n].words, c.target.sentences[n].words
	if source == 0 || target == 0 {
		return nil
	}
	return align.CheckLinks(links, int(source), int(target))
}

// spoolLinks copies a file of links, sure and possible alike, into a spool.
func (c *corpus) spoolLinks(path, encoding string, to spool) (digest string, err error) {
	return to.write(func(add func([]byte) error) error {
		var item []byte
		lines, err := c.readLinks(path, encoding, func(sure, possible []align.Link) error {
			item = appendLinks(item[:0], append(sure, possible...))
			return add(item)
		})
		if err == nil && lines < c.len() {
			return c.source.errorf(lines, "this pair has no links: found %s in %s, want %d", counted(lines, "line"), path, c.len())
		}
		return err
	})
}

// treexZone takes apart a format such as treex:cs:t.
func treexZone(format string) (language, layer string) {
	parts := append(strings.Split(format, ":"), "", "")
	return parts[1], cmp.Or(parts[2], "a")
}

// treebankLinks returns, for each pair, the links that a Treex file holds between
// the two sides, or nil if there are none. Its links never change layer.
func (c *corpus) treebankLinks(o *Options) [][]align.Link {
	_, sourceLayer := treexZone(o.Source.Format)
	zone, targetLayer := treexZone(o.Target.Format)
	if c.target.format != "treex" || sourceLayer != targetLayer {
		return nil
	}
	toTarget := func(l treebank.Link) bool { return l.Zone == zone }
	if !slices.ContainsFunc(c.source.links, func(links []treebank.Link) bool { return slices.ContainsFunc(links, toTarget) }) {
		// The format may leave out the zone's selector, as "cs" finds "cs_ref".
		toTarget = func(l treebank.Link) bool { return strings.HasPrefix(l.Zone, zone+"_") }
	}
	// Such files hold several alignments at once. Where none has the type, all count.
	ofType := func(l treebank.Link) bool { return toTarget(l) && slices.Contains(l.Types, o.LinkType) }
	hasType := slices.ContainsFunc(c.source.links, func(links []treebank.Link) bool { return slices.ContainsFunc(links, ofType) })
	pairs := make([][]align.Link, len(c.source.links))
	found := false
	for n, links := range c.source.links {
		for _, l := range links {
			if toTarget(l) && (ofType(l) || !hasType) {
				pairs[n], found = append(pairs[n], align.Link{Source: int32(l.Word), Target: int32(l.Counterpart)}), true
			}
		}
	}
	if !found {
		return nil
	}
	return pairs
}

// spoolTreebankLinks checks the result of treebankLinks and writes it to a spool.
func (c *corpus) spoolTreebankLinks(pairs [][]align.Link, to spool) (digest string, err error) {
	return to.write(func(add func([]byte) error) error {
		for n, links := range pairs {
			if err := c.checkLinks(n, links); err != nil {
				return c.source.errorf(n, "%w", err)
			}
			if err := add(appendLinks(nil, links)); err != nil {
				return err
			}
		}
		return nil
	})
}
