package train

// Progress is called when some long work starts. The total is the number of its
// units, or 0 if that is not known. It may be called from any goroutine.
type Progress func(activity string, total int) Meter

// Meter follows one activity. Its methods may be called from any goroutine.
type Meter interface {
	// Add counts n more finished units.
	Add(n int)
	// Done says that the activity has ended.
	Done()
}

// start returns the meter of an activity, which is idle if nobody follows it.
func (p Progress) start(activity string, total int) Meter {
	if p == nil {
		return idleMeter{}
	}
	return p(activity, total)
}

type idleMeter struct{}

func (idleMeter) Add(int) {}
func (idleMeter) Done()   {}
