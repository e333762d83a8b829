package encoder

import (
	"os"
	"strconv"
)

// Knob is temporary.
func Knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("PARSER_"+name), 64); err == nil {
		return v
	}
	return value
}
