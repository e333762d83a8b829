package transducer

import (
	"sync/atomic"

	"github.com/coppice-mt/coppice/internal/base/blob"
	"github.com/coppice-mt/coppice/internal/base/packed"
)

// yields holds the yield of each rule.
//
// Searches read a yield many times, and want it as a slice. So packed tokens are
// unpacked when they are first needed, a block of rules at a time, and then kept.
type yields struct {
	tokens, ends packed.Array

	plain  []Token // the tokens, if they need no unpacking
	blocks []atomic.Pointer[yieldBlock]
}

const yieldsPerBlock = 16

type yieldBlock struct {
	tokens []Token
	starts [yieldsPerBlock + 1]int32
}

// prepare must be called once the arrays are there.
func (y *yields) prepare() {
	if y.tokens.Width() == 32 {
		y.plain = blob.Array[Token](y.tokens.Bytes())
		return
	}
	y.blocks = make([]atomic.Pointer[yieldBlock], y.ends.Len()/yieldsPerBlock+1)
}

func (y *yields) at(r RuleID) []Token {
	if y.blocks == nil {
		first, end := y.ends.Range(int(r))
		return y.plain[first:end:end]
	}
	number := int(uint32(r) / yieldsPerBlock)
	place := uint32(r) % yieldsPerBlock
	block := y.blocks[number].Load()
	if block == nil {
		block = y.unpack(number)
		y.blocks[number].Store(block) // two threads that race store the same tokens
	}
	first, end := block.starts[place], block.starts[place+1]
	return block.tokens[first:end:end]
}

func (y *yields) unpack(number int) *yieldBlock {
	firstRule := number * yieldsPerBlock
	rules := min(yieldsPerBlock, y.ends.Len()-firstRule)
	first, _ := y.ends.Range(firstRule)
	block := new(yieldBlock)
	for i := range rules {
		block.starts[i+1] = int32(y.ends.At(firstRule+i) - first)
	}
	// A wrong end must not ask for all memory.
	block.tokens = make([]Token, min(int(block.starts[rules]), y.tokens.Len()))
	for i := range block.tokens {
		block.tokens[i] = Token(y.tokens.At(first + i))
	}
	return block
}
