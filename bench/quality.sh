#!/usr/bin/env bash
# Prints the rows of the tables in docs/quality.md.
#
#   bench/quality.sh results [CORPUS...]    the default model on the test sets
#   bench/quality.sh ideas [CORPUS...]      what each default is worth on the dev sets
#
# The corpora are atis, tanaka and copenhagen. See setup.sh for the variables.

# shellcheck source=bench/setup.sh
. "$(dirname "$0")/setup.sh"

table=${1:-}
[[ $table == results || $table == ideas ]] || { echo "usage: $0 results|ideas [CORPUS...]" >&2 && exit 2; }
shift
[ $# -gt 0 ] || set -- atis tanaka copenhagen

data=$COPPICE_CORPORA/corpora

# choose CORPUS sets its directory and the endings of its two sides.
choose() {
  case $1 in
  atis) dir=$data/atis-en-tr source=en.conllu.gz target=tr.conllu.gz ;;
  tanaka) dir=$data/enja source=en.trees.gz target=ja.txt.gz ;;
  copenhagen) dir=$data/cdt-da-en source=en.conllu.gz target=da.conllu.gz ;;
  *) echo "$0: found corpus $1, want atis, tanaka or copenhagen" >&2 && exit 2 ;;
  esac
  model=$WORK/$1.$table log=$WORK/$1.$table.log steps=$WORK/$1.$table.steps
}

# coppice runs a command of the program, and shows the log only if it fails.
coppice() {
  "$COPPICE" "$@" 2>>"$log" || { tail "$log" >&2 && return 1; }
}

train() {
  coppice train --lowercase --source "$dir/train.$source" --target "$dir/train.$target" --work "$steps" -m "$model" "$@"
}

# bleu SPLIT prints the model's BLEU and the ends of its 95% interval.
bleu() {
  coppice translate -m "$model" -i "$dir/$1.$source" |
    coppice score --reference "$dir/$1.$target" --tokenize none --lowercase | awk '$1 == "BLEU" { print $2, $3, $5 }'
}

results() {
  local untuned tuned low high share
  train
  untuned=$(bleu test)
  train --dev-source "$dir/dev.$source" --dev-target "$dir/dev.$target"
  tuned=$(bleu test)
  read -r tuned low high <<<"$tuned"
  coppice decode -m "$model" -i "$dir/test.$source" -f "$model.forests"
  share=$(tail -n 1 "$log" | grep -o '[0-9.]*%')
  echo "| $1 | $tuned ($low to $high) | ${untuned%% *} | $share |"
}

ideas() {
  local flags score
  # The first group takes one default away, and the second adds what is not one.
  for flags in '' '--context=false' '--classes 0' '--binarize right' '--smoothing none' '--aligner diagonal --align grow-diag-final-and' \
    '--backoff glue:always,word:always,lemma,keep' '--backoff glue,insert,word,lemma,keep' '--backoff glue:always,insert:always,word:always,keep' \
    '--align posterior,grow-diag' '--learner ghkm,psdig-ngram' '--learner ghkm,mbot'; do
    # shellcheck disable=SC2086 # the flags are meant to be split
    train $flags
    score=$(bleu dev)
    echo "| $1 | ${flags:-defaults} | ${score%% *} |"
  done
}

for corpus; do
  choose "$corpus"
  "$table" "$corpus"
done
