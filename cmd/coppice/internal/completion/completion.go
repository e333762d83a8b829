// Package completion writes shell completion scripts. A script holds all the
// names, so pressing Tab never runs the program or anything else that was typed.
package completion

import (
	"io"
	"strings"
	"text/template"
)

// Shells names the shells that there are scripts for.
var Shells = []string{"bash", "zsh", "fish"}

// Offer is what may follow a command line such as "coppice lm".
type Offer struct {
	Path            string
	Commands, Flags []string
}

// Write writes the script for one of [Shells].
func Write(w io.Writer, shell string, offers []Offer) error {
	return template.Must(template.New("").Funcs(template.FuncMap{"join": strings.Join}).Parse(scripts)).ExecuteTemplate(w, shell, offers)
}

// Each script takes the words before the first flag as the path. It offers flags
// after a dash, and otherwise commands or, where there are none, files.
const scripts = `
{{define "cases"}}	case $line in
{{- range .}}
	'{{.Path}}') names='{{join .Commands " "}}' flags='{{join .Flags " "}}' ;;
{{- end}}
	esac{{end}}

{{define "bash"}}_coppice() {
	local line=coppice names= flags= word current=${COMP_WORDS[COMP_CWORD]}
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ $word == -* ]] && break
		line+=" $word"
	done
{{template "cases" .}}
	[[ $current == -* ]] && names=$flags
	COMPREPLY=($(compgen -W "$names" -- "$current"))
}
complete -o default -F _coppice coppice
{{end}}

{{define "zsh"}}_coppice() {
	local line=coppice names= flags= word
	for word in "${(@)words[2,CURRENT-1]}"; do
		[[ $word == -* ]] && break
		line+=" $word"
	done
{{template "cases" .}}
	[[ $words[CURRENT] == -* ]] && names=$flags
	if [[ -n $names ]]; then compadd -- ${=names}; else _files; fi
}
compdef _coppice coppice
{{end}}

{{define "fish"}}function __coppice_at
	set -l line coppice
	for word in (commandline -opc)[2..]
		string match -q -- '-*' $word; and break
		set -a line $word
	end
	test "$line" = $argv[1]
end
{{range .}}{{if .Commands}}complete -c coppice -n '__coppice_at "{{.Path}}"' -f -a '{{join .Commands " "}}'
{{end}}complete -c coppice -n '__coppice_at "{{.Path}}"; and string match -q -- "-*" (commandline -ct)' -a '{{join .Flags " "}}'
{{end}}{{end}}`
