// Package report decides what is said, once the passes have found it. It holds
// the catalogue of passes and checks, their selection, findings with their
// evidence, suppression comments, and the rule of one finding for one fault.
//
// It knows nothing of the front ends. What needs one is in the packages below:
// evidence says where knowledge comes from, policy what is worth saying, and fix what to edit.
package report
