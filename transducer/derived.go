package transducer

import "reflect"

// Derived returns something that is worked out from a model, such as an index
// that a back-off step needs. The model keeps one value of each type T until it
// is closed, so a caller should use a type of its own.
//
// Goroutines that ask at the same time may each call derive, but all of them
// get the same value.
func Derived[T any](m *Model, derive func(*Model) T) T {
	key := reflect.TypeFor[T]()
	value, known := m.derived.Load(key)
	if !known {
		value, _ = m.derived.LoadOrStore(key, derive(m))
	}
	return value.(T)
}
