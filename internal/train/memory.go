package train

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var memorySize = regexp.MustCompile(`^([0-9.]+) ?([KMGT])(I?B)?$`)

// ParseMemory returns the bytes of a size such as 512M or 2GiB. Units are powers
// of 1024 however they are spelt.
func ParseMemory(size string) (int64, error) {
	if parts := memorySize.FindStringSubmatch(strings.ToUpper(size)); parts != nil {
		number, err := strconv.ParseFloat(parts[1], 64)
		bytes := math.Ldexp(number, 10*(1+strings.Index("KMGT", parts[2])))
		if err == nil && bytes >= 1<<20 && bytes < 1<<60 {
			return int64(bytes), nil
		}
	}
	return 0, fmt.Errorf("found --memory %q, want a size of at least 1M with its unit, such as 512M or 2G", size)
}
