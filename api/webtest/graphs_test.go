package webtest

import (
	"net/http"
	"strings"
	"testing"

	"collider/api"
	"collider/api/apitest"
	"collider/internal/base/fault"
)

func TestImportExportDelete(t *testing.T) {
	p := newPage(t)
	name := p.Name()
	p.open("graphs")

	p.choose(name+".csv", "from,to\na,b\nb,c,d\n")
	p.see("[role=alert]", "line 3")
	p.want(".excerpt .faulty", "b,c,d")

	call[bool](p, `(name) => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File(["from,to\na,b\nb,c\na,b\n"], name));
		return document.querySelector(".dropzone").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
	}`, name+".csv")
	p.want(".edge", "a → b", "b → c")
	p.see(".notice.warning", "repeat")
	p.want(".list [aria-current] small", "3 nodes · 2 edges")
	if file := p.download("Export", name+".json"); !strings.Contains(file, `"CAUSES"`) {
		t.Errorf("the export is %s", file)
	}

	// A name that is taken waits for the user's word.
	p.choose(name+".dagitty", "dag { p -> q }")
	p.click("button", "Replace "+name)
	p.want(".edge", "p → q")

	p.click("button", "Delete")
	p.click("button", "Delete it")
	p.see(".cards", "commute")
	p.Do(http.MethodGet, "/v1/graphs/"+name, nil).Problem(fault.NotFound)
}

func TestImportTables(t *testing.T) {
	p := newPage(t)
	p.open("graphs")
	p.choose("people.csv", "id:ID,name,:LABEL\n1,One,Person\n2,Two,Person\n", "knows.csv", ":START_ID,:END_ID,:TYPE\n1,2,KNOWS\n")
	p.fill("input[name=name]", p.Name())
	p.click("form button", "Import")
	p.want(".edge", "One → Two")
	p.want(".columns tbody tr", "Person 2 id, name", "KNOWS 1")
}

func TestCorrectHowAColumnIsRead(t *testing.T) {
	p := newPage(t)
	name := p.Name()
	p.open("graphs")
	p.choose(name+".csv", "id;<b>n</b>\na;1,250\n")
	p.see(".notice.warning", "decimal=comma")
	p.see("[data-part=columns] tbody tr:last-child", "<b>n</b> string")

	p.click("button", "Read again with other options")
	p.fill("input[name=types]", "<b>n</b>:string[]")
	p.click("button", "Replace "+name)
	p.see("[data-part=columns] tbody tr:last-child", "string[]")
}

func TestTypeADiagram(t *testing.T) {
	p := newPage(t)
	name := p.Name()
	p.open("graphs")
	p.click("button", "Type a diagram")

	p.fill("textarea", "dag {\n  a -> b\n  b -- c\n}")
	p.see("[role=alert]", "ine 3")
	p.want(".editor .faulty", "b -- c")

	p.fill("textarea", "dag {\n  a [exposure]\n  a -> b <-> c\n}")
	p.want(".edge", "a → b", "b ↔ c")
	p.want(".editor .faulty")
	p.fill("input[name=name]", name)
	p.click("button", "Save")
	p.want(separated, "c")
}

// The database is shared, so the page is told that it is empty, and the examples get names of their own.
func TestEmptyDatabaseOffersExamplesThatWork(t *testing.T) {
	p := newPage(t)
	list := apitest.Decode[api.ExampleList](p.Do(http.MethodGet, "/v1/examples", nil))
	for i := range list.Examples {
		list.Examples[i].Name = p.Name()
	}
	p.stub("/v1/examples", list)
	p.stub("/v1/graphs", api.GraphList{Graphs: []api.Graph{}})

	answers := map[string]string{"dsep": verdict, "validate": ".badge.problem", "discover": "[data-part=discovered] td", "similar": ".ranking"}
	p.open("causal")
	p.click("a", "Add a graph")
	for _, example := range list.Examples {
		p.see("h1", "Welcome")
		p.click(`[data-example="`+example.Name+`"] button`, "")
		p.see(answers[example.Route], "")
		p.want("[role=alert]")
		p.click("a.brand", "")
	}
}
