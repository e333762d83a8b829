package progress

import "context"

type wantedKey struct{}

// Wanted returns a context under which [StartIn] shows bars. Only a command calls
// it, so the same work prints nothing when a program calls it as a library.
func Wanted(ctx context.Context) context.Context { return context.WithValue(ctx, wantedKey{}, true) }

// StartIn is [Start] under a context that wants bars, and otherwise returns nil.
func StartIn(ctx context.Context, label string, total int) *Bar {
	if ctx.Value(wantedKey{}) == nil {
		return nil
	}
	return Start(label, total)
}
