#!/usr/bin/env bash
# Prints the table of docs/measurements.md that sets this tree beside the last release,
# on Atis and on one thread. It takes about three minutes. RELEASE may name the released
# program; by default it is built. See setup.sh for the other variables.

# shellcheck source=bench/setup.sh
. "$(dirname "$0")/setup.sh"

release=$(released_program)
atis=$COPPICE_CORPORA/corpora/atis-en-tr theirs=$COPPICE_CORPORA/reference/atis
TIMEFORMAT='%3U %3S'

# seconds RUNS COMMAND... prints the least CPU time that a command takes.
seconds() {
  local runs=$1
  shift
  for _ in $(seq "$runs"); do
    { time "$@" >/dev/null 2>"$WORK/log"; } 2>&1 || { cat "$WORK/log" >&2 && exit 1; }
  done | awk 'NR == 1 || $1 + $2 < least { least = $1 + $2 } END { print least }'
}

print_row() {
  awk -v job="$1" -v old="$2" -v new="$3" 'BEGIN { printf "| %s | %.3g | %.3g | %.2f |\n", job, old, new, old / new }'
}

# row JOB RUNS FLAG... runs one command with both programs. Each has its own files,
# whose names start with @.
row() {
  local job=$1 runs=$2 old new
  shift 2
  old=$(seconds "$runs" "$release" "${@/#@/$WORK/old.}" --threads 1)
  new=$(seconds "$runs" "$COPPICE" "${@/#@/$WORK/new.}" --threads 1)
  print_row "$job" "$old" "$new"
}

echo '| Job | Release | Now | Ratio |'
echo '|---|---|---|---|'

corpus=(--lowercase --source "$atis/train.en.conllu.gz" --target "$atis/train.tr.conllu.gz")
row 'default model: training' 3 train "${corpus[@]}" -m @model
row 'training and tuning' 1 train "${corpus[@]}" --dev-source "$atis/dev.en.conllu.gz" --dev-target "$atis/dev.tr.conllu.gz" -m @model
row 'translating' 5 translate -m @model -i "$atis/test.en.conllu.gz"

"$COPPICE" decode -m "$WORK/new.model" -i "$atis/test.en.conllu.gz" -f "$WORK/store" 2>/dev/null
"$COPPICE" rescore -m "$WORK/new.model" -f "$WORK/store" -o "$WORK/scored" 2>/dev/null
print_row 'new weights: translating, against the list of a scored store' \
  "$(seconds 5 "$release" translate -m "$WORK/old.model" -i "$atis/test.en.conllu.gz" --threads 1)" \
  "$(seconds 5 "$COPPICE" kbest -m "$WORK/new.model" -f "$WORK/scored" --threads 1)"

for name in old new; do
  [ $name = old ] && program=$release || program=$COPPICE
  "$program" compile --rules "$theirs/rules.gz" --lm "$theirs/lm.arpa.gz" --weights "$theirs/weights.txt" -m "$WORK/$name.theirs" 2>/dev/null
done
row "Travatar's model: decoding" 9 decode -m @theirs -i "$theirs/test.trees.gz" -f @forests
row 'the best of each forest' 9 kbest -m @theirs -f @forests
row '1,000-best lists' 3 kbest -m @theirs -f @forests -k 1000
row 'the default search' 3 rerank -m @theirs -f @forests
row 'exact search' 1 rerank -m @theirs -f @forests --search exact
row 'forcing' 3 force -m @theirs -f @forests --reference "$theirs/test.ref.gz"
