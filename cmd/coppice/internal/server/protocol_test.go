package server

import (
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/coppice-mt/coppice"
	"github.com/coppice-mt/coppice/internal/testing/must"
)

func TestLibreTranslate(t *testing.T) {
	s := start(t, nil)
	s.want(200, `[{"code":"en","name":"en","targets":["fr"]},{"code":"fr","name":"fr","targets":[]}]`, "/languages", "")
	for body, answer := range map[string]string{
		`q=Copy+the+book.&source=en&target=fr&api_key=`:                              `{"translatedText":"Copiez le livre."}`,
		`{"q":" Copy %d.\nOpen the file.\n","source":"en_US","target":"fr"}`:         `{"translatedText":" Copiez %d.\nOuvrez le fichier.\n"}`,
		`{"q":["Copy the book.","","Open the file."],"source":"en","target":"fr"}`:   `{"translatedText":["Copiez le livre.","","Ouvrez le fichier."]}`,
		`{"q":["Copy the book.","\u0007"],"source":"en","target":"fr"}`:              `{"translatedText":["Copiez le livre.","\u0007"]}`,
		`{"q":["Copy the book."],"source":"auto","target":"fr"}`:                     `{"translatedText":["Copiez le livre."],"detectedLanguage":[{"confidence":0,"language":"en"}]}`,
		`{"q":"Copy the folder.","source":"en","target":"fr","alternatives":5}`:      `"Copiez le répertoire."`,
		`{"q":[" "],"source":"en","target":"fr","alternatives":"2","format":"text"}`: `{"translatedText":[" "],"alternatives":[[]]}`,
	} {
		s.want(200, answer, "/translate", body)
	}
	for body, cause := range map[string]string{
		`source=en&target=fr`:                       "missing q parameter",
		`{"q":"a","target":"fr"}`:                   "missing source parameter",
		`q=a&source=fr&target=en`:                   "fr to en is not supported",
		`q=a&source=en&target=fr&format=pdf`:        "pdf format is not supported",
		`q=a&source=en&target=fr&alternatives=many`: "not a number",
		`q=a&source=en&target=fr&alternatives=21`:   "= 20",
		`q=%ff&source=en&target=fr`:                 "not in UTF-8",
		`{"q":7}`:                                   "Invalid JSON",
	} {
		s.want(400, cause, "/translate", body)
	}
}

func TestApertium(t *testing.T) {
	s := start(t, nil)
	s.want(200, `{"responseData":[{"sourceLanguage":"eng","targetLanguage":"fra"}],"responseDetails":null,"responseStatus":200}`, "/listPairs", "")
	s.want(200, `{"sourceLanguage":"en","targetLanguage":"fr"}`, "/listPairs?include_deprecated_codes=1", "")
	const answer = `{"responseData":{"translatedText":"Copiez le livre."},"responseDetails":null,"responseStatus":200}`
	// These are the requests of Weblate and of OmegaT.
	s.want(200, answer, "/translate?langpair=eng%7Cfra&q=Copy+the+book.&markUnknown=no", "")
	s.want(200, answer, "/translate?q=Copy+the+book.&markUnknown=no&langpair=en|fr&key=any", "")
	s.want(200, answer, "/translate", "langpair=eng|fra&q=Copy+the+book.&callback=steal")
	s.want(400, `"status":"error","code":400,"message":"Bad Request","explanation":"That pair is invalid`, "/translate?langpair=eng&q=a", "")
}

func TestTheClosestVariantServes(t *testing.T) {
	s := &Server{options: Options{Pairs: []Pair{{Source: "en", Target: "pt"}, {Source: "en", Target: "pt-BR"}, {Source: "de", Target: "pt"}}}}
	for asked, want := range map[string]string{"en|por_BR": "en → pt-BR", "eng|pt": "en → pt", "de-AT|pt_BR": "de → pt"} {
		source, target, _ := strings.Cut(asked, "|")
		if got, err := s.pair(source, target); err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v; want %s", asked, got, err, want)
		}
	}
	if _, err := s.pair("auto", "pt"); statusOf(err) != http.StatusBadRequest {
		t.Errorf("got %v for a source that could be either of two", err)
	}
	if checkPairs([]Pair{{Source: "en", Target: "fr"}, {Source: "eng", Target: "FR"}}) == nil {
		t.Error("two models of one pair are accepted")
	}
}

func TestHTMLKeepsItsMarkup(t *testing.T) {
	model := openPair(t, coppice.Options{}).Model
	for document, want := range map[string]string{
		`<p title="Open the file.">Copy the <a href="?a=1&amp;b=>">book</a>.</p>`: `<p title="Open the file.">Copiez le <a href="?a=1&amp;b=>">livre</a>.</p>`,
		"<ul>\n<li>Open the\n  file.<li>Copy <code>the <i>file</i></code>.</ul>":  "<ul>\n<li>Ouvrez le fichier.<li>Copiez <code>the <i>file</i></code>.</ul>",
		`<script>Open("<b>")</script><div translate=no><div>Open</div>file</div>`: `<script>Open("<b>")</script><div translate=no><div>Open</div>file</div>`,
		`Open &lt;img src=x onerror=alert&gt;.`:                                   `Ouvrez &lt;img src=x onerror=alert&gt;.`,
		`<b>Open &lt;g0&gt;.</b>`:                                                 `<b>Ouvrez &lt;g0&gt;.</b>`,
		`Open the file.<a href="`:                                                 `Ouvrez le fichier.<a href="`,
	} {
		if got, err := translateHTML(t.Context(), model, document); err != nil || got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

func FuzzCuttingHTMLLosesNothing(f *testing.F) {
	f.Add(`<!DOCTYPE html><P Class="notranslate">a<!-- b --><svg><svg/></svg><B>c</i>&amp;<script>d`)
	f.Fuzz(func(t *testing.T, document string) {
		var joined strings.Builder
		for _, p := range cutHTML(document) {
			joined.WriteString(p.source)
		}
		if joined.String() != document {
			t.Errorf("got %q, want %q", joined.String(), document)
		}
	})
}

const clientScript = `
const { libreTranslate } = require("libretranslate-ts");
libreTranslate.setApiEndpoint(process.argv[1]);
libreTranslate.setApiKey("sesame");
(async () => {
  console.log((await libreTranslate.listLanguages()).map((language) => language.code).join());
  console.log((await libreTranslate.translate("Copy the book.", "en", "fr")).translatedText);
  console.log((await libreTranslate.translate("Copy the book.", "en", "de")).status >= 400);
})();`

func TestARealClientTranslates(t *testing.T) {
	modules := os.Getenv("COPPICE_NODE_MODULES")
	if modules == "" {
		t.Skip("needs node: set COPPICE_NODE_MODULES to a node_modules directory that has libretranslate-ts")
	}
	s := start(t, func(o *Options) { o.Key = "sesame" })
	client := exec.CommandContext(t.Context(), "node", "-e", clientScript, s.url)
	client.Env = append(os.Environ(), "NODE_PATH="+modules, "no_proxy=127.0.0.1")
	printed, err := client.Output()
	must.Succeed(t, err)
	if want := "en,fr\nCopiez le livre.\ntrue\n"; string(printed) != want {
		t.Errorf("the client printed %q, want %q", printed, want)
	}
}
