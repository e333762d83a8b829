//go:build !unix

package blob

func dropPages([]byte) {}
