// Package report is what mfplint says: the catalogue of checks and their selection, findings with their evidence, and
// the comments that suppress them. Package suite runs the passes that make the findings.
//
// The parts of reporting that need a function's flow graph are in the packages below: evidence says where a fact comes
// from, policy decides what is worth reporting, and fix makes the edits.
package report
