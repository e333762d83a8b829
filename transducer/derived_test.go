package transducer

import "testing"

func TestDerivedValuesBelongToOneModelAndOneType(t *testing.T) {
	type first int
	type second int
	calls := 0
	count := func() int { calls++; return calls }
	deriveFirst := func(*Model) first { return first(count()) }
	deriveSecond := func(*Model) second { return second(count()) }

	a, b := new(Model), new(Model)
	got := [...]int{
		int(Derived(a, deriveFirst)), int(Derived(b, deriveFirst)), int(Derived(a, deriveSecond)),
		int(Derived(a, deriveFirst)), int(Derived(b, deriveFirst)),
	}
	if want := [...]int{1, 2, 3, 1, 2}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
