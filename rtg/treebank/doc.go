// Package treebank reads and writes files of trees, parse forests and text.
// Whatever the format, a sentence becomes a [tree.Forest].
//
//	penn             brackets, one tree a line or several lines a tree
//	penn:full        the same, keeping function tags and indices, as in NP-SBJ-1
//	penn:numbered    one tree a line, after its number; read only
//	conllu           CoNLL-U, CoNLL-U Plus, CoNLL-X, CoNLL 2009 and CoreNLP's columns
//	conllu:ud        the same, written so as to be valid Universal Dependencies
//	conllu:rooted    the same, but keeping the labels of another annotation scheme
//	conllu:words     the same, read without its heads, as a chain of words
//	egret            Egret's parse forests
//	tiburon          trees in Tiburon's form, S(NP(rain) VP(falls))
//	rtg              acyclic grammars in Tiburon's text form
//	text             a line of words, read as a chain in which each heads the next
//	text:sgml        the same in the <seg> elements of a test set; read only
//	factored         the same with tokens such as cats|cat|NOUN
//	factored:LIST    with the factors named, as in factored:form,tag
//	raw              a line as people write it, from [Sentence.Text]; written only
//	treex:ZONE:LAYER Treex XML, as in treex:cs:t; the layer is a or t; read only
//
// A [Reader] streams, in time linear in the file, and gives one [Sentence] for
// each sentence in it. A bad sentence has an error and keeps its place, so
// parallel files stay parallel. A parser's mark for "no parse" is an empty
// sentence, and so is a blank line in a file with one sentence a line.
//
// A format that is not named is guessed from the first lines. What speaks against
// the guess later is a bad sentence or, in plain text, goes to [Reader.OnWarning].
//
// In trees, "(" is "(" whether the file says so or says -LRB-. Text is read as it
// is written, but for the marks <s> and </s> around a line. A space
// within a word becomes U+00A0, so that a word is always one token; the CoNLL-U
// writer turns it back.
//
// A sentence may have 10,000 words, 20,000 levels and 1,000,000 edges.
package treebank
