package train

// Each part of a model brings untuned weights for its own features, which suit
// it beside one language model. The context model and the class model take over
// much of the others' work, so with them the whole balance changes. These weights
// are near the means of those that tuning finds on three corpora; see
// docs/quality.md.
var (
	besideContext = map[string]float64{
		"egfp": 0.075, "fgep": 0.035, "egfl": 0.005, "fgel": 0.035, "rootp": -0.01, "lfreq": 0.005, "once": -0.04, "inserted": -0.05,
		"glue": -0.17, "word": -0.2, "order": 0.15, "swap": 0.04,
		"lm": 0.28, "w": 0.16,
	}
	// With no language model, a word costs less, so w has less to pay back.
	contextAlone = map[string]float64{"w": 0.05}
	// A second model of the words costs each of them something, which w pays back.
	besideClasses = map[string]float64{"lm": 0.21, classModel: 0.12, "w": 0.22}
)

// balance adjusts the untuned weights of a model's features to each other.
func (r *run) balance(weights map[string]float64) {
	replace := func(better map[string]float64) {
		for name, weight := range better {
			if _, used := weights[name]; used {
				weights[name] = weight
			}
		}
	}
	if r.Context {
		replace(besideContext)
	}
	if r.Context && len(r.settings.LanguageModels) == 0 {
		replace(contextAlone)
	}
	if _, used := weights[classModel]; used {
		replace(besideClasses)
	}
}
