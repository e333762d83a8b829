package server

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// This file cuts HTML into what is translated and what is kept.

// part is a stretch of a document.
type part struct {
	kind partKind
	// source is the part as it was written.
	source string
	// name is that of the element, for a tag.
	name string
}

type partKind int

const (
	// textPart is running text.
	textPart partKind = iota
	// openPart and closePart are the tags of an element within a sentence, such as <b>.
	openPart
	closePart
	// objectPart stands within a sentence and is kept whole, such as <img> or <code>.
	objectPart
	// blockPart ends a sentence, such as <p> or a whole <script>.
	blockPart
)

var (
	inlineElements = strings.Fields("a abbr b bdi bdo big cite data del dfn em font i ins label mark q s small span strike strong sub sup time u")
	emptyElements  = strings.Fields("area base br col embed hr img input link meta source track wbr")
	// The content of these is never translated. The first kind stands within a sentence.
	inlineKept = strings.Fields("code kbd samp var tt math svg img input wbr")
	blockKept  = strings.Fields("script style pre textarea xmp iframe noembed noframes noscript plaintext")
)

// cutHTML returns parts whose sources, joined, are the document.
func cutHTML(document string) []part {
	var parts []part
	tokens := html.NewTokenizer(strings.NewReader(document))
	for {
		kind := tokens.Next()
		source := string(tokens.Raw())
		switch kind {
		case html.ErrorToken:
			// The document has ended, perhaps in the middle of a tag.
			return append(parts, part{kind: blockPart, source: source})
		case html.TextToken:
			parts = append(parts, part{kind: textPart, source: source})
		case html.StartTagToken, html.EndTagToken, html.SelfClosingTagToken:
			parts = append(parts, tagPart(tokens, source))
		case html.CommentToken:
			parts = append(parts, part{kind: objectPart, source: source})
		default:
			parts = append(parts, part{kind: blockPart, source: source})
		}
	}
}

// tagPart returns the part that starts with the current tag. That is the whole
// element if its content is to be kept.
func tagPart(tokens *html.Tokenizer, source string) part {
	tag := tokens.Token()
	p := part{kind: blockPart, source: source, name: tag.Data}
	isInline := slices.Contains(inlineElements, p.name)
	isInlineKept := slices.Contains(inlineKept, p.name)
	hasContent := tag.Type == html.StartTagToken && !slices.Contains(emptyElements, p.name)
	isKept := isInlineKept || slices.Contains(blockKept, p.name) || optsOut(tag)
	if hasContent && isKept {
		p.source += restOfElement(tokens, p.name)
	}
	switch {
	case isInline && tag.Type == html.EndTagToken:
		p.kind = closePart
	case isInline && hasContent && !isKept:
		p.kind = openPart
	case isInline || isInlineKept:
		p.kind = objectPart
	}
	return p
}

// optsOut reports whether a tag asks that its element be left untranslated.
func optsOut(tag html.Token) bool {
	return slices.ContainsFunc(tag.Attr, func(a html.Attribute) bool {
		return a.Key == "translate" && strings.EqualFold(a.Val, "no") ||
			a.Key == "class" && slices.Contains(strings.Fields(a.Val), "notranslate")
	})
}

// restOfElement consumes the content and the end tag of an element that has begun.
func restOfElement(tokens *html.Tokenizer, name string) string {
	var source strings.Builder
	for depth := 1; depth > 0; {
		kind := tokens.Next()
		source.Write(tokens.Raw())
		tag, _ := tokens.TagName()
		switch {
		case kind == html.ErrorToken:
			depth = 0
		case kind == html.StartTagToken && string(tag) == name:
			depth++
		case kind == html.EndTagToken && string(tag) == name:
			depth--
		}
	}
	return source.String()
}
