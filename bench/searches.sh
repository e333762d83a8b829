#!/usr/bin/env bash
# Prints the tables of docs/search.md: the methods side by side, and the share of
# each corpus that exact search certifies. Arguments choose among them:
#
#   bench/searches.sh [methods] [atis] [enja] [cdt] [cdt-default] [laws]
#
# laws is every tenth test sentence, and needs Python 3; it is not among the defaults.
#
# See setup.sh for the variables.

# shellcheck source=bench/tables.sh
. "$(dirname "$0")/tables.sh"

# tokens FILE prints a file of laws-en-fr as plain words.
tokens() {
  gzip -dc "$COPPICE_CORPORA/corpora/laws-en-fr/$1.txt.gz" | python3 "$COPPICE_CORPORA/simple-tokens"
}

# prepare CORPUS makes its model and store, and prints the length of each sentence.
prepare() {
  local from=$COPPICE_CORPORA/reference/$1 input=$COPPICE_CORPORA/reference/$1/test.trees.gz flags=(--lowercase)
  if [[ $1 == cdt* ]]; then
    [ "$1" = cdt-default ] || flags=("${common[@]}" --aligner hmm --align posterior --order 4 --learner ghkm --backoff "glue:always,$words")
    from=$COPPICE_CORPORA/corpora/cdt-da-en input=$COPPICE_CORPORA/corpora/cdt-da-en/test.en.conllu.gz
    coppice train --source "$from/train.en.conllu.gz" --target "$from/train.da.conllu.gz" -m "$dir/model" "${flags[@]}"
  elif [ "$1" = laws ]; then
    input=$dir/sample.en
    tokens test.en | awk 'NR % 10 == 1' >"$input"
    tokens train.en >"$dir/train.en"
    tokens train.fr >"$dir/train.fr"
    coppice train --source "$dir/train.en" --target "$dir/train.fr" -m "$dir/model"
  else
    coppice compile --rules "$from/rules.gz" --lm "$from/lm.arpa.gz" --weights "$from/weights.txt" -m "$dir/model"
  fi
  coppice decode -m "$dir/model" -i "$input" -f "$dir/forests"
  coppice convert -i "$input" --to text | awk '{ print NF }'
}

# search NAME FLAG... leaves the results in NAME.json and the time in NAME.seconds.
search() {
  local file=$dir/$1
  shift
  keep "$file.seconds" seconds coppice rerank -m "$dir/model" -f "$dir/forests" --threads 1 --format json -o "$file.json" "$@"
}

choose_corpus() {
  dir=$WORK/searches/$1
  mkdir -p "$dir"
  keep "$dir/lengths" prepare "$1"
  search exact --search exact
}

# method NAME FLAG... prints the row of one search.
method() {
  local file=$dir/$1 errors score bleu
  search "$@"
  errors=$(search_errors "$dir/exact.json" "$file.json")
  score=$(jq -s 'map(.score) | add / length' "$file.json" | awk '{ printf "%.5f", $1 }')
  bleu=$(jq -r .text "$file.json" | bleu "$COPPICE_CORPORA/reference/atis/test.ref.gz")
  row "\`${*:3}\`" "$errors" "$score" "$bleu" "$(<"$file.seconds")"
}

methods() {
  local name
  choose_corpus atis
  heading '`--search`' 'Search errors' 'Mean score' BLEU Seconds
  for name in 100 1000 10000; do
    method "kbest$name" --search kbest --pool "$name"
  done
  for name in greedy beam cube exact; do
    method "$name" --search "$name"
  done
  echo
}

# certified CORPUS prints its row of the second table.
certified() {
  choose_corpus "$1"
  jq .exact "$dir/exact.json" | paste "$dir/lengths" - | awk -v corpus="$1" -v seconds="$(<"$dir/exact.seconds")" '
    { bin = $1 > 40 ? 5 : int(($1 + 9) / 10); all[bin]++; proved[bin] += $2 == "true"; if ($1 > longest) longest = $1 }
    END {
      printf "| %s ", corpus
      for (bin = 1; bin <= 5; bin++) printf "| %s ", all[bin] ? sprintf("%.0f%% of %d", 100 * proved[bin] / all[bin], all[bin]) : ""
      printf "| %d | %s |\n", longest, seconds
    }'
}

[ $# -gt 0 ] || set -- methods atis enja cdt cdt-default
compare=false corpora=()
for name; do
  case $name in
  methods) compare=true ;;
  atis | enja | cdt | cdt-default | laws) corpora+=("$name") ;;
  *) echo "$0: found $name, want methods, atis, enja, cdt, cdt-default or laws" >&2 && exit 2 ;;
  esac
done
if $compare; then
  methods
fi
if [ ${#corpora[@]} -gt 0 ]; then
  heading Words '1 to 10' '11 to 20' '21 to 30' '31 to 40' 'over 40' Longest Seconds
  for name in "${corpora[@]}"; do
    certified "$name"
  done
fi
