package reference_test

import (
	"flag"
	"log"
	"testing"
)

// TestMain makes the random cases the same on every run, unless -rapid.seed is given.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}
