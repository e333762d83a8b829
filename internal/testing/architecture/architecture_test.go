// Package architecture_test checks the layout that the public packages promise.
package architecture_test

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/coppice-mt/coppice"
	root   = "../../.."
)

// floors lists the package trees from the top down. Each may import itself and
// those after it. The root package is ".".
var floors = []string{
	"bench", "cmd", ".", "internal/engine",
	"rerank", "transducer", "kbest", "forest", "internal/text", "text", "rtg", "internal/base",
}

// floor returns the place of a package in floors, or -1.
func floor(dir string) int {
	return slices.IndexFunc(floors, func(top string) bool { return dir == top || strings.HasPrefix(dir, top+"/") })
}

// isTestHelper reports whether a package is for tests alone.
func isTestHelper(dir string) bool { return strings.HasPrefix(dir, "internal/testing/") }

func isInternal(dir string) bool { return slices.Contains(strings.Split(dir, "/"), "internal") }

func isPublic(dir string) bool { return floor(dir) >= floor(".") && !isInternal(dir) }

// source is the files of one package, by name.
type source struct{ code, tests map[string]*ast.File }

// parseModule returns the packages by their paths within the module.
func parseModule(t *testing.T) map[string]source {
	packages, positions := map[string]source{}, token.NewFileSet()
	err := filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(file) != ".go" {
			return err
		}
		dir, err := filepath.Rel(root, filepath.Dir(file))
		if err != nil {
			return err
		}
		dir = filepath.ToSlash(dir)
		if _, seen := packages[dir]; !seen {
			packages[dir] = source{map[string]*ast.File{}, map[string]*ast.File{}}
		}
		files := packages[dir].code
		if strings.HasSuffix(file, "_test.go") {
			files = packages[dir].tests
		}
		files[entry.Name()], err = parser.ParseFile(positions, file, nil, parser.ParseComments|parser.SkipObjectResolution)
		return err
	})
	if err != nil || len(packages["transducer"].code) == 0 {
		t.Fatalf("cannot read the module: %v", err)
	}
	return packages
}

// imports returns the module's packages that a file imports, by their names in it.
func imports(file *ast.File) map[string]string {
	dirs := map[string]string{}
	for _, spec := range file.Imports {
		dir, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
		dir = path.Clean("./" + dir)
		if own && spec.Name != nil {
			dirs[spec.Name.Name] = dir
		} else if own {
			dirs[path.Base(dir)] = dir
		}
	}
	return dirs
}

func TestImportsRunDownward(t *testing.T) {
	for dir, p := range parseModule(t) {
		if isTestHelper(dir) {
			continue
		}
		if floor(dir) < 0 {
			t.Errorf("%s is on no floor", dir)
		}
		for name, file := range p.code {
			for _, imported := range imports(file) {
				if !mayImport(dir, imported) {
					t.Errorf("%s/%s imports %s, which is above it", dir, name, imported)
				}
			}
		}
	}
}

// mayImport treats text and internal/text as one floor, of which only a part is public.
func mayImport(dir, imported string) bool {
	return floor(imported) >= floor(dir) || floor(dir) == floor("text") && floor(imported) == floor("internal/text")
}

func TestTheRootPackageStaysSmall(t *testing.T) {
	const most = 50
	names := 0
	for _, file := range parseModule(t)["."].code {
		for _, declaration := range file.Decls {
			names += exportedNames(declaration)
		}
	}
	if names == 0 || names > most {
		t.Errorf("the root package exports %d names, want 1 to %d", names, most)
	}
}

// exportedNames counts the exported names of a declaration, but not methods.
func exportedNames(declaration ast.Decl) (count int) {
	add := func(names ...*ast.Ident) {
		for _, name := range names {
			if name.IsExported() {
				count++
			}
		}
	}
	if function, ok := declaration.(*ast.FuncDecl); ok {
		if function.Recv == nil {
			add(function.Name)
		}
		return count
	}
	for _, spec := range declaration.(*ast.GenDecl).Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			add(spec.Name)
		case *ast.ValueSpec:
			add(spec.Names...)
		}
	}
	return count
}

func TestPublicPackagesAreDocumented(t *testing.T) {
	for dir, p := range parseModule(t) {
		if !isPublic(dir) {
			continue
		}
		if file := p.code["doc.go"]; file == nil || file.Doc == nil {
			t.Errorf("%s has no doc.go", dir)
		}
		checked := false
		for _, file := range p.tests {
			checked = checked || slices.ContainsFunc(doc.Examples(file), func(e *doc.Example) bool { return e.Output != "" })
		}
		if !checked {
			t.Errorf("%s has no Example with checked output", dir)
		}
	}
}

func TestSignaturesNameNoInternalType(t *testing.T) {
	for dir, p := range parseModule(t) {
		if !isPublic(dir) {
			continue
		}
		for name, file := range p.code {
			imported := imports(file)
			ast.FileExports(file)
			inspectSignatures(file, func(qualifier, member string) {
				if isInternal(imported[qualifier]) {
					t.Errorf("%s/%s exports something of the type %s.%s", dir, name, qualifier, member)
				}
			})
		}
	}
}

// inspectSignatures visits the qualified names outside function bodies and values.
func inspectSignatures(node ast.Node, visit func(qualifier, member string)) {
	ast.Inspect(node, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if node.Recv == nil || ast.IsExported(typeName(node.Recv.List[0].Type)) {
				inspectSignatures(node.Type, visit)
			}
			return false
		case *ast.ValueSpec:
			if node.Type != nil {
				inspectSignatures(node.Type, visit)
			}
			return false
		case *ast.SelectorExpr:
			visit(typeName(node.X), node.Sel.Name)
		}
		return true
	})
}

// typeName returns the first name in an expression such as *list[T].
func typeName(e ast.Expr) string {
	for node := range ast.Preorder(e) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name
		}
	}
	return ""
}
