package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"collider/api"
	"collider/internal/base/lists"
	"collider/internal/cli/client"
	"collider/internal/cli/console"
)

// standardInput is the file name that stands for the standard input.
const standardInput = "-"

type importCommand struct {
	client.Client
	Graph         string   `arg:"" help:"Name for the graph."`
	Files         []string `arg:"" optional:"" sep:"none" help:"One file in any format, - for the standard input, or several tables and workbooks. A table's label is the name of its file or sheet."`
	Nodes         []string `sep:"none" placeholder:"[LABEL=]FILE" help:"A table of nodes, or its header and its parts with commas between them. Repeat it for each table."`
	Relationships []string `sep:"none" placeholder:"[TYPE=]FILE" help:"A table of relationships, likewise."`
	Format        string   `help:"Format of the file, if its content misleads: bif, csv, dagitty, dot, gml, graphml, hugin, json, matrix, mermaid, modelstring, nodelink, r, tables, tetrad, xdsl, xlsx or xmlbif."`
	Class         string   `help:"Class of the diagram, if its header or its marks mislead: dag, pdag, mag, pag or undirected."`
	Encoding      string   `placeholder:"NAME" help:"Encoding of text that is not Unicode, such as shift_jis."`
	Names         string   `placeholder:"id|caption" help:"With caption, the nodes' captions become their ids."`
	Header        *bool    `negatable:"" help:"Whether the first row of a table is a header, where its names leave that open."`
	Orientation   string   `placeholder:"row|column" help:"Whether a matrix's edges start at its rows (the default) or its columns."`
	Coding        string   `placeholder:"weights|causal-learn|pcalg" help:"What the numbers of a matrix stand for."`
	ID            string   `name:"id" placeholder:"COLUMN|row" help:"Column with the ids of a table of nodes, or row to number the rows."`
	Decimal       string   `placeholder:"point|comma" help:"Decimal separator of a table's numbers."`
	Dates         string   `placeholder:"dmy|mdy" help:"Whether a table's dates have the day or the month first."`
	Missing       []string `placeholder:"MARK" help:"Marks of a missing value in any column, in place of the usual ones."`
	Types         []string `placeholder:"COLUMN:TYPE" help:"Types of some columns, such as joined:date,ok:boolean."`
	Link          []string `placeholder:"COLUMN" help:"Columns whose values become nodes."`
	Split         string   `placeholder:"SEPARATOR" help:"Separator within a cell of a linked column, or of one that --types makes a list."`
}

// formPart is one file of the upload. Its field name, such as "nodes:Person", tells
// the server what it holds.
type formPart struct{ field, path string }

func (i *importCommand) Run(ctx context.Context, c *console.Console) error {
	parts, err := i.parts()
	if err != nil {
		return err
	}
	// The server takes an empty parameter as one that was not given.
	query := url.Values{
		"format": {i.Format}, "class": {i.Class}, "encoding": {i.Encoding}, "names": {i.Names},
		"orientation": {i.Orientation}, "coding": {i.Coding}, "id": {i.ID}, "decimal": {i.Decimal}, "dates": {i.Dates},
		"missing": i.Missing, "types": i.Types, "link": i.Link, "split": {i.Split},
	}
	if i.Header != nil {
		query.Set("header", fmt.Sprint(*i.Header))
	}

	// The form is streamed, since the files may not fit in memory.
	body, pipe := io.Pipe()
	defer func() { _ = body.Close() }()
	form := multipart.NewWriter(pipe)
	// A file that cannot be read also fails the request, but its own error says more.
	fileErrors := make(chan error, 1)
	go func() {
		err := writeForm(form, parts, c.In)
		if _, isFileError := errors.AsType[*os.PathError](err); isFileError {
			fileErrors <- err
		}
		_ = pipe.CloseWithError(err)
	}()
	upload := client.Request{
		Method: http.MethodPut, Path: client.GraphPath(i.Graph, "?"+query.Encode()),
		Body: body, ContentType: form.FormDataContentType(), Async: true,
	}
	err = client.Show(ctx, c, i.Client, upload, func(g *api.StoredGraph) {
		printStored(c, g)
		printColumns(c, g.Columns)
	})
	select {
	case cause := <-fileErrors:
		return cause
	default:
		return err
	}
}

// printColumns shows the report on the columns beside the warnings, so that a script still reads one line.
func printColumns(c *console.Console, columns []api.ImportedColumn) {
	for len(columns) > 0 {
		file, table := columns[0].Table, console.NewTable("column", "type", "read as")
		for ; len(columns) > 0 && columns[0].Table == file; columns = columns[1:] {
			table.Add(columns[0].Name, columns[0].Type, columns[0].ReadAs)
		}
		c.Notef("\n%s:\n%s", console.Printable(file), table)
	}
}

// parts lists the files to upload. It checks that they exist, so that a typing
// error is found before any of them is sent.
func (i *importCommand) parts() (parts []formPart, err error) {
	for _, path := range i.Files {
		parts = append(parts, formPart{"file", path})
	}
	for _, table := range i.Nodes {
		parts = append(parts, namedTable("nodes", table)...)
	}
	for _, table := range i.Relationships {
		parts = append(parts, namedTable("relationships", table)...)
	}
	if len(parts) == 0 {
		return nil, errors.New("name a file to import, or tables with --nodes and --relationships")
	}
	for _, part := range parts {
		info, err := os.Stat(part.path)
		switch {
		case part.path == standardInput:
		case errors.Is(err, os.ErrNotExist):
			return nil, fmt.Errorf("there is no file %s", part.path)
		case err != nil:
			return nil, err
		case info.IsDir():
			return nil, fmt.Errorf("%s is a folder; name the files in it, as in %s", part.path, filepath.Join(part.path, "*.csv"))
		}
	}
	return parts, nil
}

// namedTable parses [NAME=]FILE,FILE…. An argument that is the path of a file is taken
// whole, since a path may hold "=" and ",".
func namedTable(field, argument string) []formPart {
	exists := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil
	}
	if name, paths, named := strings.Cut(argument, "="); named && !exists(argument) {
		field, argument = field+":"+name, paths
	}
	if exists(argument) {
		return []formPart{{field, argument}}
	}
	return lists.Map(strings.Split(argument, ","), func(path string) formPart { return formPart{field, path} })
}

func writeForm(form *multipart.Writer, parts []formPart, in io.Reader) error {
	for _, part := range parts {
		if err := part.write(form, in); err != nil {
			return err
		}
	}
	return form.Close()
}

func (p formPart) write(form *multipart.Writer, stdin io.Reader) error {
	name, content := "standard input", stdin
	if p.path != standardInput {
		file, err := os.Open(p.path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		name, content = filepath.Base(p.path), file
	}
	section, err := form.CreateFormFile(p.field, name)
	if err == nil {
		_, err = io.Copy(section, content)
	}
	return err
}
