// Package vocabulary knows the words in other systems' exports: which field a header
// stands for, what a status means, and how units and versions are named.
//
// The words themselves are plain text under data/, whose README.txt says how to extend
// them. They are read on first use.
package vocabulary

// Meaning is what a status says about a row.
type Meaning string

// The meanings, as reports write them.
const (
	// Open is for a firm order or purchase, of which some or all is still to come.
	Open Meaning = "open"
	// Finished is for one of which no more will ship or arrive.
	Finished Meaning = "finished"
	// NotFirm is for a quotation, a draft or a request, which commits nobody yet.
	NotFirm Meaning = "not firm"
	// Cancelled is for one that was called off, or lost.
	Cancelled Meaning = "cancelled"
)
