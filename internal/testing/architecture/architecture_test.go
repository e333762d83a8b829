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
	module = "github.com/coppice-mt/coppice/"
	root   = "../../.."
)

// layers lists the public package trees. Each may import those before it.
var layers = []string{"rtg", "forest", "kbest", "transducer", "rerank"}

// layer returns the place of a package in layers, or -1.
func layer(dir string) int {
	top, _, _ := strings.Cut(dir, "/")
	return slices.Index(layers, top)
}

func isInternal(dir string) bool { return slices.Contains(strings.Split(dir, "/"), "internal") }

func isPublic(dir string) bool { return layer(dir) >= 0 && !isInternal(dir) }

// source is the files of one package, by name.
type source struct{ code, tests map[string]*ast.File }

// parseModule returns the packages by their paths within the module.
func parseModule(t *testing.T) map[string]source {
	packages, positions := map[string]source{}, token.NewFileSet()
	err := filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(file) != ".go" {
			return err
		}
		dir := strings.TrimPrefix(filepath.ToSlash(filepath.Dir(file)), root+"/")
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
		if own && spec.Name != nil {
			dirs[spec.Name.Name] = dir
		} else if own {
			dirs[path.Base(dir)] = dir
		}
	}
	return dirs
}

func TestImportsRunDownward(t *testing.T) {
	packages := parseModule(t)
	for start := range packages {
		// An internal package in between must not hide an import.
		for reached, i := []string{start}, 0; layer(start) >= 0 && i < len(reached); i++ {
			for name, file := range packages[reached[i]].code {
				for _, dir := range imports(file) {
					if layer(dir) > layer(start) || strings.HasPrefix(dir, "internal/engine/") {
						t.Errorf("%s depends on %s, through %s/%s", start, dir, reached[i], name)
					} else if !slices.Contains(reached, dir) {
						reached = append(reached, dir)
					}
				}
			}
		}
	}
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
