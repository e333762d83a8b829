#!/usr/bin/env bash
# Prints the table of docs/measurements.md that sets this tree beside the last release,
# on Atis and on one thread. It takes about three minutes. RELEASE may name the released
# program; by default it is built. See setup.sh for the other variables.

# shellcheck source=bench/setup.sh
. "$(dirname "$0")/setup.sh"

release=$(released_program)
atis=$COPPICE_CORPORA/corpora/atis-en-tr theirs=$COPPICE_CORPORA/reference/atis
TIMEFORMAT='%3U %3S'

# compare JOB RUNS runs the commands in the arrays old and new in turn, so that a
# change in the machine's speed falls on both. It prints the least CPU time of each.
compare() {
  for _ in $(seq "$2"); do
    { time "${old[@]}" --threads 1 >/dev/null 2>"$WORK/log"; } 2>&1 || { cat "$WORK/log" >&2 && exit 1; }
    { time "${new[@]}" --threads 1 >/dev/null 2>"$WORK/log"; } 2>&1 || { cat "$WORK/log" >&2 && exit 1; }
  done | awk -v job="$1" '
    NR <= 2 || $1 + $2 < least[NR % 2] { least[NR % 2] = $1 + $2 }
    END { printf "| %s | %.3g | %.3g | %.2f |\n", job, least[1], least[0], least[1] / least[0] }'
}

# row JOB RUNS FLAG... runs one command with both programs. Each has its own files,
# whose names start with @.
row() {
  local job=$1 runs=$2
  shift 2
  old=("$release" "${@/#@/$WORK/old.}") new=("$COPPICE" "${@/#@/$WORK/new.}")
  compare "$job" "$runs"
}

echo '| Job | Release | Now | Ratio |'
echo '|---|---|---|---|'

corpus=(--lowercase --source "$atis/train.en.conllu.gz" --target "$atis/train.tr.conllu.gz")
row 'default model: training' 3 train "${corpus[@]}" -m @model
row 'training and tuning' 1 train "${corpus[@]}" --dev-source "$atis/dev.en.conllu.gz" --dev-target "$atis/dev.tr.conllu.gz" -m @model
row 'translating' 5 translate -m @model -i "$atis/test.en.conllu.gz"

"$COPPICE" decode -m "$WORK/new.model" -i "$atis/test.en.conllu.gz" -f "$WORK/store" 2>/dev/null
"$COPPICE" rescore -m "$WORK/new.model" -f "$WORK/store" -o "$WORK/scored" 2>/dev/null
old=("$release" translate -m "$WORK/old.model" -i "$atis/test.en.conllu.gz")
new=("$COPPICE" kbest -m "$WORK/new.model" -f "$WORK/scored")
compare 'new weights: translating, against the list of a scored store' 5

for name in old new; do
  [ $name = old ] && program=$release || program=$COPPICE
  "$program" compile --rules "$theirs/rules.gz" --lm "$theirs/lm.arpa.gz" --weights "$theirs/weights.txt" -m "$WORK/$name.theirs" 2>/dev/null
done
row "Travatar's model: decoding" 25 decode -m @theirs -i "$theirs/test.trees.gz" -f @forests
row 'the best of each forest' 25 kbest -m @theirs -f @forests
row '1,000-best lists' 3 kbest -m @theirs -f @forests -k 1000
row 'the default search' 3 rerank -m @theirs -f @forests
row 'exact search' 1 rerank -m @theirs -f @forests --search exact
row 'forcing' 3 force -m @theirs -f @forests --reference "$theirs/test.ref.gz"
