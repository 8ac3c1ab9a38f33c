// Package policy tells faults from findings that are true but deliberate. For a decided condition it finds the source
// code that is dead, and writes the message. Every pass that decides conditions uses it, whichever front end it is on.
package policy
