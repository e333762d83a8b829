#!/usr/bin/env bash
# Prints the table of docs/systems.md, or some of its rows:
#
#   bench/systems.sh [CORPUS/SYSTEM...]       such as atis/stsg cdt/merged
#
# DEV_STEP=1 tunes on the whole dev set, and ROUNDS sets the rounds of tuning.
# CELLS names the columns to fill beside training and LM, such as "bare oracles".
# See setup.sh for the other variables.

# shellcheck source=bench/tables.sh
. "$(dirname "$0")/tables.sh"

: "${DEV_STEP:=3}" "${ROUNDS:=4}" "${CELLS=coverage bare binode both oracles greedy}"
rows=(atis/{ghkm,mbot,stsg,em,gibbs,stsg-default,phrase,linear} {atis,cdt}/{exhaustive,ngram,merged})

# Insertion leaves nodes of one child, such as the top of the input, to glue.
insertion=insert:always,glue

# choose_system NAME sets its flags, the format of its input, whether it writes
# trees, and the steps, if any, that belong to its grammar and are no back-off.
choose_system() {
  input=conllu trees=true grammar=none
  case $1 in
  ghkm) flags=(--learner ghkm --backoff "glue:always,$words") trees=false ;;
  mbot) flags=(--learner mbot --backoff "glue:always,$words") ;;
  stsg | em | gibbs) flags=(--learner "$1" --backoff 'drop,word,keep' --binarize none --states role) ;;
  stsg-default) flags=(--learner stsg --backoff "glue:always,insert:always,$words") ;;
  phrase) flags=(--learner phrase --backoff "join:always,$words" --spans 20) input=text trees=false grammar=join:always ;;
  linear) flags=(--learner ghkm --backoff "glue:always,$words") input=text trees=false ;;
  exhaustive) flags=(--learner psdig --backoff "insert:always,$words") grammar=$insertion ;;
  ngram) flags=(--learner psdig-ngram --backoff "insert:always,$words") grammar=$insertion ;;
  merged) flags=(--learner 'psdig,psdig-ngram' --backoff "insert:always,$words") grammar=$insertion ;;
  esac
}

# every N FILE prints every Nth sentence of a compressed CoNLL-U file.
every() {
  gzip -dc "$2" | awk -v n="$1" 'BEGIN { RS = ""; ORS = "\n\n" } NR % n == 0'
}

# keep_split NAME N SPLIT writes every Nth pair of a split, as trees and as text.
keep_split() {
  local side
  for side in source:en "target:$language"; do
    keep "$data/$1.${side%:*}.conllu" every "$2" "$corpus/$3.${side#*:}.conllu.gz"
    keep "$data/$1.${side%:*}.text" coppice convert -i "$data/$1.${side%:*}.conllu" --to text
  done
}

# choose_corpus NAME writes its splits, and aligns it.
choose_corpus() {
  local corpus=$COPPICE_CORPORA/corpora/atis-en-tr language=tr
  [ "$1" = atis ] || corpus=$COPPICE_CORPORA/corpora/cdt-da-en language=da
  data=$WORK/$1
  mkdir -p "$data"
  keep_split train 1 train
  keep_split dev "$DEV_STEP" dev
  keep_split whole 1 dev
  keep_split test 1 test
  keep "$data/sample.conllu" awk 'BEGIN { RS = ""; ORS = "\n\n" } NR <= 50' "$data/whole.source.conllu"
  keep "$data/links" coppice align --source "$data/train.source.conllu" --target "$data/train.target.conllu" --aligner hmm --method posterior
}

# train MODEL FLAG... trains a variant of the system. The variants share their rules.
train() {
  local model=$1
  shift
  coppice train --source "$data/train.source.$input" --target "$data/train.target.$input" --alignment "$data/links" \
    --work "$dir/steps" -m "$dir/$model" "${common[@]}" "${flags[@]}" "$@"
}

# variant MODEL FLAG... trains and tunes one, and prints its BLEU and seconds on the test set.
variant() {
  local model=$dir/$1
  train "$@"
  coppice decode -m "$model" -i "$data/dev.source.$input" -f "$model.dev"
  coppice tune -m "$model" -f "$model.dev" --reference "$data/dev.target.text" --method risk --rounds "$ROUNDS" >>"$WORK/log"
  seconds coppice translate -m "$model" -i "$data/test.source.$input" --search cube --beam 200 --threads 1 -o "$model.out" >"$model.seconds"
  bleu "$data/test.target.text" <"$model.out" >"$model.bleu"
  echo "$(<"$model.bleu") ($(<"$model.seconds") s)"
}

# coverage prints the share of test sentences that the grammar alone derives.
coverage() {
  # The status is 1 if a sentence has no translation, which is what we count.
  { "$COPPICE" translate -m "$dir/bare" -i "$data/test.source.$input" --backoff "$grammar" --search kbest --pool 1 --format json 2>/dev/null || true; } |
    jq -rs '"\(100 * (map(select(.error == null)) | length) / length | round)%"'
}

# on_dev COMMAND FLAG... prints the BLEU of a command's output on the whole dev set.
on_dev() {
  coppice "$@" -m "$dir/lm" -f "$dir/dev.forests" | bleu "$data/whole.target.text"
}

oracles() {
  coppice decode -m "$dir/lm" -i "$data/whole.source.conllu" -f "$dir/dev.forests"
  keep "$dir/best" on_dev rerank
  keep "$dir/top" on_dev oracle --reference "$data/whole.target.text" --top 100
  keep "$dir/forest" on_dev oracle --reference "$data/whole.target.text"
  echo "$(<"$dir/best") / $(<"$dir/top") / $(<"$dir/forest")"
}

greedy_errors() {
  coppice translate -m "$dir/lm" -i "$data/sample.conllu" --search exact --budget 100000 --format json -o "$dir/exact.json"
  coppice translate -m "$dir/lm" -i "$data/sample.conllu" --search greedy --format json -o "$dir/greedy.json"
  search_errors "$dir/exact.json" "$dir/greedy.json"
}

# cell COLUMN COMMAND... keeps what the command prints, if the column is wanted.
cell() {
  [[ " $CELLS " != *" $1 "* ]] || keep "$dir/$1.cell" "${@:2}"
}

# measure CORPUS/SYSTEM prints its row. A cell that does not apply stays empty.
measure() {
  local name cells=("$1")
  choose_corpus "${1%/*}"
  choose_system "${1#*/}"
  dir=$WORK/$1
  mkdir -p "$dir"
  keep "$dir/training.cell" seconds train bare --order 0
  cell coverage coverage
  keep "$dir/lm.cell" variant lm --order 4
  if [ "${1%/*}" = atis ]; then
    cell bare variant bare --order 0
    if $trees; then
      cell binode variant binode --order 0 --binode form,tag
      cell both variant both --order 4 --binode form,tag
    fi
  fi
  if [ "$grammar" = "$insertion" ]; then
    cell oracles oracles
    cell greedy greedy_errors
  fi
  for name in coverage training bare binode lm both oracles greedy; do
    cells+=("$([ ! -e "$dir/$name.cell" ] || cat "$dir/$name.cell")")
  done
  row "${cells[@]}"
}

[ $# -gt 0 ] || set -- "${rows[@]}"
for name; do
  [[ " ${rows[*]} " == *" $name "* && $name != *" "* ]] || { echo "$0: found $name, want one of ${rows[*]}" >&2 && exit 2; }
done
heading System Coverage 'Training, s' 'Rules alone' Binode LM 'LM and binode' 'Dev: best / top 100 / forest' 'Errors of greedy'
for name; do
  measure "$name"
done
