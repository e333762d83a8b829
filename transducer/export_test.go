package transducer

import (
	"context"
	"iter"
)

// CompileAlwaysCompact is CompileCompact for a table of any size.
func CompileAlwaysCompact(ctx context.Context, rules iter.Seq2[*Rule, error], dir string, memory int) error {
	_, _, err := (&Compiler{quantiser: new(quantiser)}).compile(ctx, rules, dir, memory)
	return err
}
