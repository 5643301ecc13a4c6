package page

import (
	"fmt"

	"objserver/internal/object"
)

const (
	// maxBuiltBytes bounds all the text that functions build for one page, or a
	// loop could double a text until memory ends.
	maxBuiltBytes = 16 << 20
	// maxDepth bounds recursion. Go's own limit counts calls only, and lets a
	// template overflow the stack, which ends the process.
	maxDepth = 1000
)

// budget is what one rendering has used, beside time and output.
type budget struct {
	built, depth int
	err          error
}

// afford refuses to build so many more bytes.
func (b *budget) afford(size int) error {
	if size > maxBuiltBytes-b.built {
		b.err = object.Exceeds("the page's functions build text past the limit of %d MiB", maxBuiltBytes>>20)
	}
	return b.err
}

// affordAll refuses arguments that are too long to be written so many times.
func (b *budget) affordAll(uses int, args []any) error {
	size := 0
	for i := 0; i < len(args) && b.afford(size) == nil; i++ {
		text, isText := args[i].(string)
		if !isText {
			text = fmt.Sprint(args[i])
		}
		size += uses * len(text)
	}
	return b.afford(size)
}

// spend counts a text that was built.
func (b *budget) spend(text string) (string, error) {
	err := b.afford(len(text))
	b.built += len(text)
	return text, err
}

// descend counts the levels that a call of a template goes down or, leaving it, comes up.
func (b *budget) descend(levels int) (bool, error) {
	if b.depth += levels; b.depth > maxDepth {
		b.err = object.Exceeds("the page's templates call each other past the limit of 1,000 levels")
	}
	return false, b.err
}
