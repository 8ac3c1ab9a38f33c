// Package report is what mfplint says: the catalogue of checks and their selection, findings with their evidence, and
// the comments that suppress them. Package suite runs the passes that make the findings.
//
// What needs the form of a function is in the packages below: evidence says where knowledge comes from, policy what is
// worth saying, and fix what to edit.
package report
