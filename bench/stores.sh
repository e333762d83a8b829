#!/usr/bin/env bash
# bench/stores.sh [CORPUS...] measures what a store answers without a search, for the
# default model of atis, enja or cdt. It needs COPPICE_CORPORA, and coppice on the PATH.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
TIMEFORMAT='  %U + %S CPU seconds'

# choose_corpus NAME sets the patterns of its source and target files.
choose_corpus() {
  local corpora=$COPPICE_CORPORA/corpora
  case $1 in
  atis) source=$corpora/atis-en-tr/SET.en.conllu.gz target=$corpora/atis-en-tr/SET.tr.conllu.gz ;;
  enja) source=$corpora/enja/SET.en.trees.gz target=$corpora/enja/SET.ja.txt.gz ;;
  cdt) source=$corpora/cdt-da-en/SET.en.conllu.gz target=$corpora/cdt-da-en/SET.da.conllu.gz ;;
  *) echo "found corpus $1, want atis, enja or cdt" >&2 && exit 2 ;;
  esac
}

# ask COMMAND FLAG... prints the time and the BLEU of one command on the test set.
ask() {
  echo "${*//$work\//}"
  time coppice "$@" -m "$work/model" --threads 1 -o "$work/output"
  coppice score -i "$work/output" --reference "${target/SET/test}" --lowercase --tokenize none | grep '^BLEU'
}

# move_weights SEED prints the model's weights, each moved by up to 30%.
move_weights() {
  awk -F = -v seed="$1" 'BEGIN { srand(seed) } { print $1 "=" $2 * (0.7 + 0.6 * rand()) }' "$work/model/weights.txt"
}

for corpus in "${@:-atis}"; do
  choose_corpus "$corpus"
  echo "== $corpus: train and tune"
  time coppice train --lowercase --source "${source/SET/train}" --target "${target/SET/train}" \
    --dev-source "${source/SET/dev}" --dev-target "${target/SET/dev}" -m "$work/model" --threads 1
  coppice decode -m "$work/model" -i "${source/SET/test}" -f "$work/store"
  coppice rescore -m "$work/model" -f "$work/store" -o "$work/scored"
  ask translate -i "${source/SET/test}"
  ask kbest -f "$work/scored"
  ask rerank -f "$work/store" --search kbest
  ask kbest -f "$work/store"
  for seed in 1 2 3; do
    move_weights "$seed" >"$work/moved"
    ask rerank -f "$work/store" --weights "$work/moved"
    ask kbest -f "$work/scored" --weights "$work/moved"
  done
done
