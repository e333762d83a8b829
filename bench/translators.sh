#!/usr/bin/env bash
# Trains on nine tenths of the files of the French Python documentation, blanks the
# translations of the rest, and fills them again. It needs gettext.
# shellcheck source=bench/setup.sh
. "$(dirname "$0")/setup.sh"

(cd "$(dirname "$0")/.." && go build -o "$WORK/pocheck" ./bench/pocheck)
cd "$WORK"
mkdir -p all memory reference blank filled
tar -xzf "$COPPICE_CORPORA/corpora/python-docs-fr/po.tar.gz" -C all

number=0
for path in $(cd all && find . -name '*.po' | cut -c3- | sort); do
  number=$((number + 1))
  if [ $((number % 10)) = 0 ]; then part=reference; else part=memory; fi
  cp "all/$path" "$part/${path//\//-}"
done

[ -d model ] || "$COPPICE" train --corpus memory -m model

# blank empties each msgstr but the first, which is the header.
blank() {
  awk '/^msgstr/ && seen++ { print "msgstr \"\""; skipping = 1; next } !/^"/ { skipping = 0 } !skipping'
}

refused=0
for path in reference/*.po; do
  name=${path#*/}
  blank < "$path" > "blank/$name"
  "$COPPICE" translate -m model -i "blank/$name" -o "filled/$name" 2>> fill.log
  msgfmt --check --use-fuzzy -o /dev/null "filled/$name" || refused=$((refused + 1))
done
echo "msgfmt refused $refused of $(find filled -name '*.po' | wc -l) files"

mkdir -p lines
./pocheck memory reference filled lines
for lines in filled closest new.filled new.closest; do
  echo "$lines: $("$COPPICE" score -i "lines/$lines" --reference "lines/${lines%%[fc]*}reference" | grep BLEU)"
done
