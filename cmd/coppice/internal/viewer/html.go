package viewer

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/coppice-mt/coppice/internal/engine/translate"
)

//go:embed page
var pageFiles embed.FS

// scripts are joined, in this order, into the page's one script.
var scripts = []string{"dom.js", "derivation.js", "decoder.js", "layout.js", "figure.js", "inspector.js", "weights.js", "main.js"}

// HTML writes a web page that needs no other file and no network. A bad sentence
// keeps its place: the page is whole if the error is a [translate.BadSentencesError].
//
// All that comes from the user is in one block of JSON, where < is escaped, and
// the script only ever makes text nodes of it. As a second guard, the page's
// policy lets nothing run or load but its own script and style.
func HTML(ctx context.Context, w io.Writer, e *translate.Engine, title string, o Options) error {
	before, after, err := pageAroundData(o.form != nil)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(w, before+`{"sentences":[`+"\n"); err != nil {
		return err
	}
	shared := newTables(e, title)
	separator := ""
	shared.Form = o.form
	shared.K = max(o.K, 1)
	o.decodable = true
	if chosen, err := o.chosen(e); err == nil {
		shared.steps = min(max(pageSteps/max(chosen.Len(), 1), fewestSteps), mostSteps)
	}
	bad := o.each(ctx, e, func(s *translate.Sentence, f *findings) error {
		err := writeJSON(w, separator, shared.sentence(s, f), "\n")
		separator = ","
		return err
	})
	if bad != nil && !errors.As(bad, new(*translate.BadSentencesError)) {
		return bad
	}
	if err := writeJSON(w, `],"tables":`, shared, "}"+after); err != nil {
		return err
	}
	return bad
}

func writeJSON[T *sentenceData | *tables](w io.Writer, before string, value T, after string) error {
	text, err := json.Marshal(value)
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s%s", before, text, after)
	}
	return err
}

// pageAroundData returns the page before and after the place of its data. A live
// page has a form, and may send it to the server that it came from.
func pageAroundData(isLive bool) (before, after string, err error) {
	read := func(names ...string) string {
		var text strings.Builder
		for _, name := range names {
			content, readErr := pageFiles.ReadFile("page/" + name)
			err = errors.Join(err, readErr)
			text.Write(content)
		}
		// A browser drops carriage returns before it checks a hash.
		return strings.ReplaceAll(text.String(), "\r", "")
	}
	style, script := read("style.css"), read(scripts...)
	formAction := "'none'"
	if isLive {
		script += read("form.js")
		formAction = "'self'"
	}
	policy := fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; base-uri 'none'; form-action %s; require-trusted-types-for 'script'",
		hashSource(style), hashSource(script), formAction)
	page := strings.NewReplacer("{{policy}}", policy, "{{style}}", style, "{{script}}", script).Replace(read("index.html"))
	before, after, _ = strings.Cut(page, "{{data}}")
	return before, after, err
}

func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
