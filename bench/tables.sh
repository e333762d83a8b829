# shellcheck shell=bash
# What systems.sh and searches.sh share.

# shellcheck source=bench/setup.sh
. "$(dirname "$0")/setup.sh"
command -v jq >/dev/null || { echo "$0: found no jq, want it on the PATH" >&2 && exit 1; }

# The settings of train are spelled out, so that the tables outlive a change of defaults.
common=(--lowercase --context=false --classes 0 --threads 1 --binarize right --states label
  --compose 4 --max-frontiers 3 --max-words 10 --whole 10 --max-rank 2 --attach top --attach-words 1
  --smoothing kneser-ney --lexical links --max-targets 20 --min-count 0
  --features 'egfp,fgep,egfl,fgel,rootp,statep,lfreq,p,w,gaps,once,inserted,deleted')
words=word:always,lemma,keep

# coppice runs a command of the program, and shows its messages only if it fails.
coppice() {
  local log=$WORK/log.$$.$1
  "$COPPICE" "$@" 2>"$log" || { cat "$log" >&2 && return 1; }
  cat "$log" >>"$WORK/log" && rm "$log"
}

# keep FILE COMMAND... saves what the command prints, unless FILE is there already.
keep() {
  local file=$1
  shift
  [ ! -e "$file" ] || return 0
  "$@" >"$file.part"
  mv "$file.part" "$file"
}

# seconds COMMAND... runs a command and prints its user and system time, summed.
seconds() {
  local TIMEFORMAT='%U %S'
  { time "$@" 2>&3; } 3>&2 2>&1 | awk '{ printf "%.1f\n", $1 + $2 }'
}

# bleu REFERENCES scores standard input in lower case, on the corpus's own tokens.
bleu() {
  coppice score --reference "$1" --tokenize none --lowercase --format json | jq .bleu | awk '{ printf "%.1f\n", $1 }'
}

# search_errors EXACT OTHER compares two lists in JSON. It prints how many of the
# certified sentences score lower in OTHER, and how many are certified.
search_errors() {
  jq -rn --slurpfile exact "$1" --slurpfile other "$2" '
    [$exact[] | select(.exact) | .score - $other[.id].score] | "\(map(select(. > 1e-5)) | length) of \(length)"'
}

# row CELL... prints a row of a Markdown table.
row() {
  printf '| %s ' "$@"
  printf '|\n'
}

# heading CELL... prints the head of one.
heading() {
  row "$@"
  printf '|---%.0s' "$@"
  printf '|\n'
}
