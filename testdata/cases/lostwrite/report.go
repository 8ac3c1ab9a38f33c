// Package lostwrite holds writes to parts of a local copy that nothing reads, and look-alikes.
package lostwrite

// Quota bounds a resource.
type Quota struct{ Soft, Hard int }

// Audit records the last editor.
type Audit struct{ Editor string }

// Account is a plain value with nested, embedded and reference fields.
type Account struct {
	Audit
	Name    string
	Logins  int
	Disk    Quota
	Shared  *Quota
	Aliases []string
	Labels  map[string]string
}

// Lease refers to its quota through an embedded pointer.
type Lease struct {
	*Quota
	Holder string
}

// Box holds one value.
type Box[T any] struct {
	Value T
	Full  bool
}

// CountLogin increments a field of its own copy of the receiver.
func (a Account) CountLogin() {
	a.Logins++ // want `lostwrite: a\.Logins is never read after this write, which changes only the method's copy of its receiver \(line 34\)`
}

// Release clears the embedded pointer of the copy, not of the caller's lease.
func (l Lease) Release(giveBack func(*Quota)) {
	giveBack(l.Quota)
	l.Quota = nil // want `lostwrite: l\.Quota is never read after this write, which changes only the method's copy of its receiver \(line 39\)`
}

// Put fills a copy of a generic receiver.
func (b Box[T]) Put(v T) bool {
	b.Value = v // want `lostwrite: b\.Value is never read after this write, which changes only the method's copy of its receiver \(line 45\)`
	return b.Full
}

// RangeValue renames the loop's copy of the element.
func RangeValue(accounts []Account, from, to string) {
	for _, a := range accounts {
		if a.Name == from {
			a.Name = to // want `lostwrite: a\.Name is never read after this write, which changes only the local variable a \(line 52\)`
		}
	}
}

// MapCopy changes a struct copied out of a map and never stores it back.
func MapCopy(quotas map[string]Quota, user string, hard int) bool {
	q, ok := quotas[user]
	if ok {
		q.Hard = hard // want `lostwrite: q\.Hard is never read after this write, which changes only the local variable q \(line 61\)`
	}
	return ok
}

// PromotedField writes through an embedded struct value, which is part of the copy.
func PromotedField(a Account, editor string) {
	a.Editor = editor // want `lostwrite: a\.Editor is never read after this write, which changes only the function's copy of the argument \(line 69\)`
}

// NestedSibling writes one nested field and reads only its sibling.
func NestedSibling(a Account, hard int) int {
	a.Disk.Hard = hard // want `lostwrite: a\.Disk\.Hard is never read after this write, which changes only the function's copy of the argument \(line 74\)`
	return a.Disk.Soft
}

// ArrayParameter writes an element of an array passed by value.
func ArrayParameter(addr [4]byte, host byte) {
	addr[3] = host // want `lostwrite: addr\[3\] is never read after this write, which changes only the function's copy of the argument \(line 80\)`
}

// FieldSetTwice sets the same field twice before the struct is used.
func FieldSetTwice(soft, hard int) Quota {
	var q Quota
	q.Soft = soft // want `lostwrite: q\.Soft is overwritten at line 88 before it is read`
	q.Soft = hard
	return q
}

// WriteAfterCopy changes the struct after it was copied into the slice.
func WriteAfterCopy(all []Account, a Account, name string) []Account {
	all = append(all, a)
	a.Name = name // want `lostwrite: a\.Name is never read after this write, which changes only the function's copy of the argument \(line 93\)`
	return all
}

// AppendToFieldOfCopy grows the slice header of a copy made by dereferencing.
func AppendToFieldOfCopy(p *Account, alias string) string {
	a := *p
	a.Aliases = append(a.Aliases, alias) // want `lostwrite: a\.Aliases is never read after this write, which keeps the new length only in the local variable a \(line 101\)`
	return a.Name
}
