package segment

import (
	"math"
	"slices"
	"strings"
)

const (
	// mostCharacters bounds the text that is learned from, and so the memory.
	mostCharacters = 1_500_000
	// fewestCharacters is the least text that is more than a few quoted words.
	fewestCharacters = 1000
	// rarestWord is the least count at which the entropy of a string says anything.
	rarestWord = 2
	// weakestBond is how many times more often than by chance the last character of
	// a word follows the rest. Entropy alone would join any two short words.
	weakestBond = 3
)

// Learn returns the lexicon of some runs of unspaced letters. It is empty if
// there are too few.
func Learn(runs []string) Lexicon {
	text, used := number(runs)
	if len(text) < fewestCharacters {
		return nil
	}
	right := branching(text)
	slices.Reverse(text)
	left := branching(text)

	counts, total, start := map[string]int{}, 0, 1
	for _, run := range runs[:used] {
		offsets := characterOffsets(run)
		// The paper weighs the autonomy of a word by its length, so that cuts into
		// few words and into many compete fairly.
		for _, word := range bestCut(run, offsets, func(from, to int) float64 {
			length := to - from
			autonomy := right[length][start+from] + left[length][len(text)-start-to]
			return float64(autonomy) * float64(length)
		}) {
			counts[word]++
			total++
		}
		start += len(offsets)
	}
	lexicon := Lexicon{}
	for word, count := range counts {
		if count > 1 {
			lexicon[strings.Clone(word)] = float32(math.Log(float64(total) / float64(count)))
		}
	}
	return lexicon
}

// number writes the first runs as one text of character numbers, and says how
// many it took. Each border between runs gets a negative number of its own, for
// nothing can be predicted across it.
func number(runs []string) (text []int32, used int) {
	numbers := map[string]int32{}
	text = append(text, -1)
	for ; used < len(runs) && len(text) < mostCharacters; used++ {
		offsets := characterOffsets(runs[used])
		for i := range len(offsets) - 1 {
			character := runs[used][offsets[i]:offsets[i+1]]
			if _, known := numbers[character]; !known {
				numbers[character] = int32(len(numbers))
			}
			text = append(text, numbers[character])
		}
		text = append(text, -int32(used)-2)
	}
	return text, used
}

// branching returns the normalised variation of branching entropy of each string
// of the text, by its length and its start. That is how much harder the next
// character is to predict after the string than it was one character earlier,
// less the mean of that over the strings of the same length. A string that
// is too rare to judge, or whose end is there by chance, gets minus infinity.
func branching(text []int32) (variation [longestWord + 1][]float32) {
	var suffixes []int32
	for start, character := range text {
		if character >= 0 {
			suffixes = append(suffixes, int32(start))
		}
	}
	prefix := func(start int32, length int) []int32 { return text[start:min(int(start)+length, len(text))] }
	slices.SortFunc(suffixes, func(a, b int32) int { return slices.Compare(prefix(a, longestWord+1), prefix(b, longestWord+1)) })

	// In sorted order the occurrences of one string are neighbours.
	groups := func(sorted []int32, length int, visit func(occurrences []int32)) {
		for len(sorted) > 0 {
			size := 1
			for size < len(sorted) && slices.Equal(prefix(sorted[0], length), prefix(sorted[size], length)) {
				size++
			}
			visit(sorted[:size])
			sorted = sorted[size:]
		}
	}
	shorter := make([]float32, len(text)) // the entropy after the string less its last character
	// These count the same shorter string, and the character at each position.
	shorterCounts, characterCounts := make([]int32, len(text)), make([]int32, len(text))
	for length := 1; length <= longestWord; length++ {
		values := slices.Repeat([]float32{float32(math.Inf(-1))}, len(text))
		var sum, types float64
		groups(suffixes, length, func(occurrences []int32) {
			var entropy float64
			groups(occurrences, length+1, func(same []int32) {
				p := float64(len(same)) / float64(len(occurrences))
				entropy -= float64(p * math.Log(p))
			})
			change := float32(entropy) - shorter[occurrences[0]]
			first := int(occurrences[0])
			byChance := float64(shorterCounts[first]) * float64(characterCounts[min(first+length, len(text))-1]) / float64(len(suffixes))
			mayBeWord := length == 1 || len(occurrences) >= rarestWord && float64(len(occurrences)) > weakestBond*byChance
			for _, start := range occurrences {
				shorter[start], shorterCounts[start] = float32(entropy), int32(len(occurrences))
				if length == 1 {
					characterCounts[start] = int32(len(occurrences))
				}
				if mayBeWord {
					values[start] = change
				}
			}
			sum, types = sum+float64(change), types+1
		})
		for start := range values {
			values[start] -= float32(sum / max(types, 1))
		}
		variation[length] = values
	}
	return variation
}
