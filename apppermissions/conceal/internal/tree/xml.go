package tree

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/source"
	"github.com/lamplight/lamplight/internal/limits"
)

var (
	declaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']`)
	version     = regexp.MustCompile(`^\s*<\?xml\s+version\s*=\s*["']1\.([1-9])["']`)
)

// ReadXML reads a document. It opens nothing else: a DTD is skipped, and its entities are refused.
func ReadXML(name string, r io.Reader) (*Tree, error) {
	raw, err := io.ReadAll(io.LimitReader(r, limits.DocumentBytes+1))
	if err != nil {
		return nil, err
	}
	if len(raw) > limits.DocumentBytes {
		return nil, fmt.Errorf("%s: %w", name, errTooLarge)
	}
	if bytes.HasPrefix(raw, []byte("PK\x03\x04")) || bytes.HasPrefix(raw, []byte("\x1f\x8b")) {
		return nil, fmt.Errorf("%s is an archive; unpack it, and give the XML file", name)
	}
	declared := ""
	if match := declaration.FindSubmatch(raw[:min(len(raw), 1024)]); match != nil {
		declared = string(match[1])
	}
	file, err := source.Decode(name, raw, declared)
	if err != nil {
		return nil, err
	}

	if at, err := checkCharacters(file.Text); err != nil {
		return nil, file.Fault(at, err)
	}
	// XML 1.0 says to read any later 1.x as 1.0, but the decoder refuses to.
	if match := version.FindSubmatch(file.Text[:min(len(file.Text), 1024)]); match != nil {
		match[1][0] = '0'
	}
	return parse(file)
}

func parse(file source.File) (*Tree, error) {
	decoder := xml.NewDecoder(bytes.NewReader(file.Text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	x := xmlReader{line: 1}
	for {
		start := decoder.InputOffset()
		token, err := decoder.RawToken()
		end := decoder.InputOffset()
		if errors.Is(err, io.EOF) {
			break
		}
		raw := file.Text[start:end]
		if at, err := checkReferences(raw); err != nil {
			return nil, file.Fault(int(start)+at, err)
		}
		if err != nil {
			return nil, file.Fault(int(max(start, end-1)), explain(err))
		}
		if tag, ok := token.(xml.StartElement); ok && len(tag.Attr) > 0 {
			if at, err := checkAttributes(raw, tag.Attr); err != nil {
				return nil, file.Fault(int(start)+at, err)
			}
		}
		if err := x.take(token, raw); err != nil {
			return nil, file.Fault(int(end)-len(bytes.TrimLeft(raw, space)), err)
		}
		x.line += bytes.Count(raw, []byte("\n"))
		x.begun = x.begun || len(bytes.TrimLeft(raw, space)) > 0
	}
	switch {
	case len(x.tags) > 0:
		return nil, file.Fault(len(file.Text), fmt.Errorf("the document ends inside %s", x.innermost()))
	case x.tree.Len() == 0:
		return nil, file.Fault(len(file.Text), errors.New("the document has no element"))
	}
	return x.Tree(), nil
}

const space = " \t\n"

// explain drops the decoder's own line number, and says what to do about an entity.
func explain(err error) error {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	switch {
	case !ok:
		return errors.New(strings.TrimPrefix(err.Error(), "xml: "))
	case strings.HasPrefix(syntax.Msg, "invalid character entity"):
		return fmt.Errorf("%s; write & as &amp;, and note that entities from a DTD are never expanded", syntax.Msg)
	case strings.HasPrefix(syntax.Msg, "invalid XML name"):
		return fmt.Errorf("%s; names are limited to the letters of XML 1.0's fourth edition", syntax.Msg)
	default:
		return errors.New(syntax.Msg)
	}
}

// An xmlReader checks what RawToken leaves unchecked, and builds the tree.
type xmlReader struct {
	Builder
	tags []xml.Name // of the open elements
	line int
	// begun says that something other than white space has been read, and typed that a DOCTYPE has.
	begun, typed bool
}

func (x *xmlReader) take(token xml.Token, raw []byte) error {
	switch token := token.(type) {
	case xml.StartElement:
		return x.start(token)
	case xml.EndElement:
		if len(x.tags) == 0 {
			return fmt.Errorf("</%s> closes nothing", written(token.Name))
		}
		if token.Name != x.tags[len(x.tags)-1] {
			return fmt.Errorf("</%s> does not close %s", written(token.Name), x.innermost())
		}
		x.tags = x.tags[:len(x.tags)-1]
		x.Close()
	case xml.CharData:
		if len(x.tags) > 0 {
			return x.Text(token)
		}
		if len(bytes.TrimLeft(raw, space)) > 0 {
			return errors.New("there is text outside the root element")
		}
	case xml.ProcInst:
		if x.begun && strings.EqualFold(token.Target, "xml") {
			return errors.New("<?xml ...?> may only start the document")
		}
	case xml.Directive:
		if x.typed || x.tree.Len() > 0 || !bytes.HasPrefix(token, []byte("DOCTYPE")) {
			return errors.New("the only declaration allowed is one <!DOCTYPE ...>, before the root element")
		}
		x.typed = true
	}
	return nil
}

func (x *xmlReader) start(tag xml.StartElement) error {
	if len(x.tags) == 0 && x.tree.Len() > 0 {
		return fmt.Errorf("<%s> is a second root element", written(tag.Name))
	}
	if err := x.Open(tag.Name.Local, x.line); err != nil {
		return err
	}
	x.tags = append(x.tags, tag.Name)
	seen := map[xml.Name]bool{}
	for _, a := range tag.Attr {
		if seen[a.Name] {
			return fmt.Errorf("the attribute %s is given twice", written(a.Name))
		}
		seen[a.Name] = true
		if a.Name.Space == "xmlns" || a.Name == (xml.Name{Local: "xmlns"}) {
			continue
		}
		if err := x.Attribute(a.Name.Local, a.Value, x.line); err != nil {
			return err
		}
	}
	return nil
}

func (x *xmlReader) innermost() string {
	last := len(x.tags) - 1
	return fmt.Sprintf("<%s> of line %d", written(x.tags[last]), x.tree.Line(x.open[last]))
}

func written(name xml.Name) string { return strings.TrimPrefix(name.Space+":"+name.Local, ":") }
