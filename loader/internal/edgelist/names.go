package edgelist

import (
	"bytes"
	"regexp"
	"slices"
)

// The usual names of columns.
const (
	nodeWord = `(node|vertex|user|person|member|actor|author|account|friend|follower|followee|name|id)`
	nodeTail = `([ _.-]?` + nodeWord + `){0,2}`

	edgeWord = `(edge|link|tie|row|record|friendship|relation|relationship|interaction|action|event|message|transaction)`
	factWord = `(time|timestamp|ts|date|datetime|year|month|day|created|since|weight|count|score|rating|sign|type|kind|label)`
)

var (
	fromName = regexp.MustCompile(`(?i)^:?(from|source|src|start_id|sender)` + nodeTail + `$`)
	toName   = regexp.MustCompile(`(?i)^:?(to|target|tgt|dst|dest|destination|end_id|receiver|recipient)` + nodeTail + `$`)
	nodeName = regexp.MustCompile(`(?i)^(` + nodeWord + `|sender|receiver|recipient|ego|alter|head|tail)` + nodeTail + `([ _.-]?(\d+|a|b|from|to))?$`)

	isRowName = regexp.MustCompile(`(?i)^(|id|index|row|no\.?|edge([ _.-]?id)?|unnamed: 0)$`).Match
	// isFactName matches the name of a column that tells of the edge, and holds no node.
	isFactName = regexp.MustCompile(`(?i)^(` + edgeWord + `([ _.-]?(id|no|` + factWord + `))?|(\w+[ _.-]|unix)?` + factWord + `([ _.-]?(at|on))?)$`).Match
	// mayBeAttribute matches the third name in user,friend,from,to or user,friend,source,target.
	mayBeAttribute = regexp.MustCompile(`(?i)^(from|source)$`).Match
)

func isNodeName(name []byte) bool {
	return nodeName.Match(name) || fromName.Match(name) || toName.Match(name)
}

// namedColumns returns the columns that a header calls source and target, or the
// like. They are not known if it has none.
func namedColumns(header [][]byte) columns {
	c := columns{slices.IndexFunc(header, fromName.Match), slices.IndexFunc(header, toName.Match)}
	if c.from < 0 || c.to < 0 {
		return columns{}
	}
	return c
}

// nodeLike lists the columns that have a usual name for a node's. A bare "id" is
// more likely the edge's.
func nodeLike(header [][]byte) []int {
	var found []int
	for i, name := range header {
		if isNodeName(name) && !isRowName(name) {
			found = append(found, i)
		}
	}
	return found
}

// namesNodes reports whether a row begins with two usual names for a node's column.
func namesNodes(fields [][]byte) bool {
	return len(fields) >= 2 && (namedColumns(fields[:2]).known() || nodeName.Match(fields[0]) && nodeName.Match(fields[1]))
}

// holdsNoNodes reports whether a column's name says so.
func holdsNoNodes(name []byte) bool { return isRowName(name) || isFactName(name) }

// accountsFor reports whether the header explains each column that is passed over
// on the way to the nodes'.
func accountsFor(header [][]byte, c columns) bool {
	for i, name := range header[:c.last()] {
		if i != c.from && i != c.to && !holdsNoNodes(name) {
			return false
		}
	}
	return true
}

// isNodeTable matches the header of the other table that Gephi exports.
func isNodeTable(header [][]byte) bool {
	return bytes.EqualFold(header[0], []byte("id")) && (bytes.EqualFold(header[1], []byte("label")) || bytes.EqualFold(header[1], []byte("name")))
}
