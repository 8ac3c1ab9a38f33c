package explain

import (
	"embed"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// This file writes the page of explain -html, on which a script replays the solver's visits to the blocks.

//go:embed page.html page.css page.js
var assets embed.FS

type (
	// A page is the data for the template page.html.
	page struct {
		Title, File string
		Line        int
		Chosen      string
		Passes      []pagePass
		Replays     map[string]replay
		Style       template.CSS
		Script      template.JS
	}
	// A pagePass is the part of the page for one pass.
	pagePass struct {
		Name, Summary, Direction string
		Error                    string
		Trail                    trail
		Rows                     []row
		Comparisons              []comparison
		Graph                    template.HTML
		GraphNotice              string
	}
	// A row is one source line with its annotations.
	row struct {
		Number   int
		Code     string
		Notes    []*note
		Findings []*report.Finding

		OnPath    bool
		Steps     []step
		Summaries []string
	}
	// A replay is the data with which the page's script steps through the solver's visits.
	replay struct {
		Backward bool
		Blocks   map[int]replayBlock
		Visits   []view.Visit

		// A pass that follows paths has the steps of a witness in place of visits.
		FollowsPaths bool
		Steps        []step
	}
	replayBlock struct {
		Lines   []int
		Initial string
	}
)

// HTML writes one self-contained page with every pass, which opens on the chosen one.
func (s *Subject) HTML(w io.Writer, chosen string) error {
	style, _ := assets.ReadFile("page.css")
	script, _ := assets.ReadFile("page.js")
	p := page{
		Title: s.fn.Name, File: s.file, Line: s.line, Chosen: chosen, Replays: map[string]replay{},
		Style: template.CSS(style), Script: template.JS(script),
	}
	for _, name := range Passes(s.suite) {
		summary, _, _ := strings.Cut(s.suite.PassDoc(name), "\n\n")
		pass := pagePass{Name: name, Summary: summary}
		if solution, err := s.solve(name); err != nil {
			pass.Error = err.Error()
		} else {
			s.fill(&pass, solution)
			p.Replays[name] = s.replay(solution, pass.Trail)
		}
		p.Passes = append(p.Passes, pass)
	}
	return template.Must(template.ParseFS(assets, "page.html")).Execute(w, p)
}

// fill sets the fields of pass that show solution.
func (s *Subject) fill(pass *pagePass, solution *view.Solution) {
	notes := s.notes(solution)
	trail := s.trail(pass.Name, solution)
	for line := s.lineOf(solution.Func.Pos()); line <= min(s.lineOf(solution.Func.End()), len(s.lines)); line++ {
		findings := slices.DeleteFunc(slices.Clone(s.findings), func(f *report.Finding) bool {
			return s.lineOf(f.Node.Pos()) != line
		})
		pass.Rows = append(pass.Rows, row{
			Number: line, Code: s.lines[line-1], Notes: notes[line], Findings: findings,
			OnPath: trail.lines[line], Steps: trail.stepsAt(line), Summaries: trail.summaries[line],
		})
	}
	svg, notice := s.draw(pass.Name, solution)
	pass.Direction = direction(solution)
	pass.Comparisons = s.comparisons(solution)
	pass.Trail = trail
	pass.Graph = template.HTML(svg) // dot has escaped the labels
	pass.GraphNotice = notice
}

func (s *Subject) replay(solution *view.Solution, t trail) replay {
	r := replay{solution.Backward, map[int]replayBlock{}, solution.Visits, solution.Path != nil, t.Steps}
	for _, index := range solution.Order {
		block := replayBlock{Lines: []int{}, Initial: solution.Blocks[index].Initial}
		for _, stmt := range solution.Blocks[index].Statements {
			block.Lines = append(block.Lines, s.lineOf(stmt.Node.Pos()))
		}
		r.Blocks[index] = block
	}
	return r
}
