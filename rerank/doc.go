// Package rerank scores whole translations with features that are not local to
// a rule, such as an n-gram language model, and sorts them again.
//
// [KBest] is the last stage of Quernheim (2015), "Exact Decoding with Multi
// Bottom-Up Tree Transducers", section 4: it takes the best derivations under
// the rules alone, may sum those of one string, and reranks them. It costs one
// evaluation of each feature for each entry of the list. It is exact only if the
// list holds the whole forest; package search brings the features into the forest.
package rerank
