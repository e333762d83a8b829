package server

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/lazy"

	"golang.org/x/net/html"

	"github.com/coppice-mt/coppice"
)

// translateHTML translates the text of a document, and keeps all of its markup.
//
// Markup in the result only ever comes from the document's own tags. Whatever the
// model writes is escaped, so text cannot turn into markup on its way.
func translateHTML(ctx context.Context, model *coppice.Model, document string) (string, error) {
	var out strings.Builder
	var run []part
	for _, p := range cutHTML(document) {
		if p.kind != blockPart {
			run = append(run, p)
			continue
		}
		translated, err := translateRun(ctx, model, run)
		if err != nil {
			return "", err
		}
		out.WriteString(translated + p.source)
		run = nil
	}
	return out.String(), nil
}

// translateRun translates text with the inline markup in it. A model of raw text
// can move tags with their words. Otherwise the tags stay where they are, and the
// texts between them are translated one by one.
func translateRun(ctx context.Context, model *coppice.Model, run []part) (string, error) {
	if segment, markup, ok := withStandIns(run); ok && model.Raw() {
		lists, err := translateSegments(ctx, model, []string{segment}, 1)
		if err != nil {
			return "", err
		}
		if translated, ok := restoreMarkup(lists[0][0], markup); ok {
			return translated, nil
		}
	}
	var out strings.Builder
	for _, p := range run {
		if p.kind != textPart || isBlank(p) {
			out.WriteString(p.source)
			continue
		}
		lists, err := translateSegments(ctx, model, []string{textOf(p)}, 1)
		if err != nil {
			return "", err
		}
		out.WriteString(escaper.Replace(lists[0][0]))
	}
	return out.String(), nil
}

var (
	// standIn matches the short tags that the model sees in place of the real ones.
	standIn = lazy.Compile(`</?g\d+/?>`)
	// lineEnd matches white space with a line end in it, which HTML shows as a space.
	lineEnd = lazy.Compile(`[ \t]*[\r\n][ \t\r\n]*`)
	// Quotation marks need no escape outside a tag.
	escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
)

func textOf(p part) string { return lineEnd.ReplaceAllString(html.UnescapeString(p.source), " ") }

func isBlank(p part) bool { return strings.TrimSpace(textOf(p)) == "" }

// withStandIns returns a run as one segment, with the markup behind each stand-in.
// It fails for a run that has no words, or whose text looks like a stand-in itself.
func withStandIns(run []part) (segment string, markup map[string]string, ok bool) {
	var text strings.Builder
	markup = map[string]string{}
	partners := pairTags(run)
	for i, p := range run {
		if p.kind == textPart {
			if standIn.MatchString(textOf(p)) {
				return "", nil, false
			}
			ok = ok || !isBlank(p)
			text.WriteString(textOf(p))
			continue
		}
		tag := fmt.Sprintf("<g%d/>", i)
		if partner, isPaired := partners[i]; isPaired && partner > i {
			tag = fmt.Sprintf("<g%d>", i)
		} else if isPaired {
			tag = fmt.Sprintf("</g%d>", partner)
		}
		markup[tag] = p.source
		text.WriteString(tag)
	}
	return text.String(), markup, ok
}

// pairTags returns the place of each tag's partner, for the tags that are well nested.
func pairTags(run []part) map[int]int {
	partners := map[int]int{}
	var open []int
	for i, p := range run {
		last := len(open) - 1
		if p.kind == openPart {
			open = append(open, i)
		} else if p.kind == closePart && last >= 0 && run[open[last]].name == p.name {
			partners[i], partners[open[last]] = open[last], i
			open = open[:last]
		}
	}
	return partners
}

// restoreMarkup escapes a translation and puts the markup back. It fails unless each
// stand-in has come through exactly once.
func restoreMarkup(translation string, markup map[string]string) (string, bool) {
	tags := standIn.FindAllString(translation, -1)
	if len(slices.Compact(slices.Sorted(slices.Values(tags)))) != len(markup) || len(tags) != len(markup) {
		return "", false
	}
	var out strings.Builder
	for i, text := range standIn.Split(translation, -1) {
		out.WriteString(escaper.Replace(text))
		if i == len(tags) {
			break
		}
		source, isKnown := markup[tags[i]]
		if !isKnown {
			return "", false
		}
		out.WriteString(source)
	}
	return out.String(), true
}
