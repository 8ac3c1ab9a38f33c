// Package policy tells faults from what is true but meant. For a decided
// condition it finds the written code that is dead, and words the finding.
// Every pass that decides conditions uses it, whichever front end it is on.
package policy
