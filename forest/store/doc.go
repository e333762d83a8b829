// Package store keeps forests on disk: one file for a whole input, written as a
// stream and read in any order.
//
// All fixed-size numbers are little-endian, and all checksums are CRC-32C.
//
//	header   "CoppiceF", uint32 version, uint32 size, a [Header] as msgpack, checksum
//	frames   for each sentence: uvarint size, a zstd frame (less its magic) of a msgpack record, checksum
//	index    a zero byte, the length of each frame as a uvarint, checksum
//	trailer  uint64 offset of the index
//
// Each checksum after the header's also covers the header's checksum and a
// sentence count, so a frame cannot pass in another place or another store.
//
// One forest is too small to compress well alone, but the forests of one input
// have much in common. So the records of the first sentences serve as the zstd
// dictionary of the later ones.
//
// A file that ends before its trailer is the work of a run that was cut off.
// [Open] refuses it, and [Resume] goes on after its last whole frame.
//
// # Scored stores
//
// A scored store also keeps, for each sentence, the part of the forest that a
// search explored, with the values of all features. Unlike the forest these go
// stale, so its header has a [Scoring] that names their sources. Its magic is
// "CoppiceR". It is made to be read fast, so its frames are not compressed:
//
//	frames   uvarint size, uvarint size of the record, the record, the scored forest, checksum
package store
