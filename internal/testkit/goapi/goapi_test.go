// Package goapi checks that the module still exports every released Go name,
// with the same type. The names are in released.txt.
package goapi

import (
	"cmp"
	"flag"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const releasedFile = "released.txt"

var word = regexp.MustCompile(`\w+`)

var release = flag.Bool("release", false, "add today's names to "+releasedFile)

func TestReleasedNamesRemain(t *testing.T) {
	content, err := os.ReadFile(releasedFile)
	if err != nil {
		t.Fatal(err)
	}
	var today []string
	renamed := map[string]string{}
	for _, pkg := range publicPackages(t) {
		today = append(today, namesOf(pkg)...)
		maps.Copy(renamed, renamedTypes(pkg))
	}
	for line := range strings.Lines(string(content)) {
		name, itsType, _ := strings.Cut(strings.TrimSpace(line), " ")
		underNewNames := word.ReplaceAllStringFunc(itsType, func(old string) string { return cmp.Or(renamed[old], old) })
		if !slices.Contains(today, name+" "+itsType) && !slices.Contains(today, name+" "+underNewNames) {
			t.Errorf("released, but gone or changed: %s %s", name, itsType)
		}
	}
	if *release && !t.Failed() {
		slices.Sort(today)
		if err := os.WriteFile(releasedFile, []byte(strings.Join(today, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// publicPackages returns the module's packages outside internal/, as the compiler describes them.
func publicPackages(t *testing.T) (public []*types.Package) {
	const pathAndFile = "{{if .GoFiles}}{{.ImportPath}} {{.Export}}{{end}}"
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", pathAndFile, "collider/...")
	list.Stderr = os.Stderr
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(output)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if strings.Contains(path, "/internal/") || strings.Contains(path, "/node_modules/") {
			continue
		}
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(file) }).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		public = append(public, pkg)
	}
	return public
}

// renamedTypes gives, for each alias of a package, the name of the type that it stands for.
func renamedTypes(pkg *types.Package) map[string]string {
	renamed := map[string]string{}
	for _, name := range pkg.Scope().Names() {
		if alias, ok := pkg.Scope().Lookup(name).Type().(*types.Alias); ok && alias.Obj().Name() == name {
			renamed[name] = spell(types.Unalias(alias))
		}
	}
	return renamed
}

// namesOf gives a line to each exported name of a package, and to each field and
// method of its types, also where those come through an alias or by embedding.
func namesOf(pkg *types.Package) (lines []string) {
	for _, name := range pkg.Scope().Names() {
		object, path := pkg.Scope().Lookup(name), pkg.Path()+"."+name
		if !object.Exported() {
			continue
		}
		if _, isType := object.(*types.TypeName); !isType {
			lines = append(lines, path+" "+spell(object.Type()))
			continue
		}
		lines = append(lines, path+" type")
		for _, member := range membersOf(object.Type()) {
			if member.Exported() {
				lines = append(lines, path+"."+member.Name()+" "+spell(member.Type()))
			}
		}
	}
	return lines
}

func membersOf(t types.Type) (members []types.Object) {
	receiver := t
	if !types.IsInterface(t) {
		receiver = types.NewPointer(t)
	}
	for method := range types.NewMethodSet(receiver).Methods() {
		members = append(members, method.Obj())
	}
	return append(members, fieldsOf(t)...)
}

func fieldsOf(t types.Type) (fields []types.Object) {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if structure, ok := t.Underlying().(*types.Struct); ok {
		for field := range structure.Fields() {
			fields = append(fields, field)
			if field.Embedded() {
				fields = append(fields, fieldsOf(field.Type())...)
			}
		}
	}
	return fields
}

// spell leaves out what may change without harm: the packages of types, which can
// move behind an alias, and the names of parameters.
func spell(t types.Type) string {
	return types.TypeString(withoutParameterNames(t), func(*types.Package) string { return "" })
}

func withoutParameterNames(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for variable := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", withoutParameterNames(variable.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
