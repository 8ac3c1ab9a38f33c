// Package doublestore holds stores to shared memory that the next store replaces unseen.
package doublestore

type column struct {
	title, unit string
	width       int
	widthSet    bool
}

// WrongFieldThroughPointer stores the unit where the title has just gone.
func WrongFieldThroughPointer(c *column, title, unit string) {
	c.title = title // want `doublestore: c\.title is overwritten at line 13 before anything can see this value`
	c.title = unit
}

// WrongFieldOfElement does the same to an element of a slice.
func WrongFieldOfElement(columns []column, i int, title, unit string) {
	columns[i].title = title // want `doublestore: columns\[i\]\.title is overwritten at line 20 before anything can see this value`
	columns[i].width = len(title)
	columns[i].title = unit
}

// ReplacedOnBothBranches sets a width that each branch replaces.
func ReplacedOnBothBranches(c *column, width int, narrow bool) {
	c.width = width // want `doublestore: c\.width is overwritten at lines 27 and 29 before anything can see this value`
	if narrow {
		c.width = 4
	} else {
		c.width = 12
	}
}

// SameMapKey stores two values under one key.
func SameMapKey(header map[string]string, host, agent string) {
	header["Host"] = host // want `doublestore: header\["Host"\] is overwritten at line 36 before anything can see this value`
	header["Host"] = agent
}
