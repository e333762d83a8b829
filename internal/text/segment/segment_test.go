package segment

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestLearnFindsMostWordsOfRandomSentences(t *testing.T) {
	for _, vocabulary := range []string{
		"我们 喜欢 北京 大学 的 在 学习 电脑 朋友 今天 图书馆 和 他 看 天气 很",
		"ฉัน รัก ภาษา ไทย กิน ข้าว ที่ บ้าน เพื่อน วันนี้ อากาศ ดี มาก แมว นอน โรงเรียน",
	} {
		words, random := strings.Fields(vocabulary), rand.New(rand.NewPCG(1, 2))
		sentence := func() (s []string) {
			for range 8 {
				s = append(s, words[random.IntN(len(words))])
			}
			return s
		}
		var runs []string
		for range 2000 {
			runs = append(runs, strings.Join(sentence(), ""))
		}
		lexicon := Learn(runs)
		right, all := 0, 0
		for range 100 {
			for _, word := range lexicon.Cut(strings.Join(sentence(), "")) {
				if all++; slices.Contains(words, word) {
					right++
				}
			}
		}
		if 100*right < 85*all {
			t.Errorf("%s: %d of the %d words found are words", vocabulary, right, all)
		}
	}
}

func TestCut(t *testing.T) {
	if got := (Lexicon{"北京": 1}).Cut("去北京了"); !slices.Equal(got, []string{"去", "北京", "了"}) {
		t.Errorf("unknown characters: got %q", got)
	}
	if got := Learn([]string{"北京"}).Cut("去北京了"); !slices.Equal(got, []string{"去北京了"}) {
		t.Errorf("no lexicon: got %q", got)
	}
}
