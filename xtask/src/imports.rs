//! Within a crate, no circle of files imports each other, whether by `use` or by a path in the code.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::project::project_root;

/// A module or an item, from the crate's root.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    imports: Vec<Name>,
    exports: Vec<Name>,
}

/// The paths in a `use` tree, such as `a::{b, c::d}`.
fn paths(tree: &str) -> Vec<Name> {
    let (mut found, mut path, mut depths) = (Vec::new(), Name::new(), vec![0]);
    for piece in tree.split_inclusive(['{', '}', ',', ';']) {
        let words = piece[..piece.len() - 1].split(" as ").next().unwrap().split("::").map(str::trim);
        path.extend(words.filter(|word| !word.is_empty()).map(String::from));
        if piece.ends_with('{') {
            depths.push(path.len());
            continue;
        }
        if path.len() > depths[depths.len() - 1] {
            found.push(path.clone());
        }
        if piece.ends_with('}') {
            depths.pop();
        }
        path.truncate(depths[depths.len() - 1]);
    }
    found
}

/// A path that stands in the module of this name, from the crate's root.
fn absolute(path: &[String], name: &[String]) -> Name {
    let parents = path.iter().take_while(|word| *word == "super").count();
    match path[0].as_str() {
        "crate" => path[1..].to_vec(),
        "self" => [name, &path[1..]].concat(),
        _ => [&name[..name.len() - parents], &path[parents..]].concat(),
    }
}

/// Comments and the tests at a file's end do not count.
fn read_module(text: &str, name: &[String]) -> Module {
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code: String = lines.map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect();
    let mut module = Module::default();
    for statement in code.split_inclusive(';') {
        let used =
            statement.rsplit_once("use ").map(|(before, tree)| (before.rsplit('\n').next().unwrap().trim(), tree));
        // A line of a long message may begin with the same word.
        let (list, found) = match used.filter(|(_, tree)| !tree.contains('"')) {
            Some(("", tree)) => (&mut module.imports, paths(tree)),
            Some(("pub" | "pub(crate)" | "pub(super)", tree)) => (&mut module.exports, paths(tree)),
            _ => (&mut module.imports, inline_paths(statement)),
        };
        list.extend(found.iter().map(|path| absolute(path, name)));
    }
    module
}

/// The paths of several parts, such as `crate::a::b` and `child::c`. Those of macros, with `$crate`, stand elsewhere.
fn inline_paths(code: &str) -> Vec<Name> {
    let words = code.split(|letter: char| !(letter.is_alphanumeric() || "_:$".contains(letter)));
    words.filter(|word| word.contains("::")).map(|word| word.split("::").map(String::from).collect()).collect()
}

fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Name, Module>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        let is_parent = ["lib", "main", "mod"].contains(&stem);
        let name: Name = parent.iter().cloned().chain((!is_parent).then(|| stem.into())).collect();
        if file.is_dir() {
            read_modules(&file, &name, modules);
            continue;
        }
        let module = read_module(&fs::read_to_string(&file).unwrap(), &name);
        modules.insert(name, module);
    }
}

/// The module that defines an item, through any re-exports.
fn home(item: &[String], modules: &BTreeMap<Name, Module>) -> Name {
    let depth = (0..=item.len()).rev().find(|&depth| modules.contains_key(&item[..depth])).unwrap();
    let is_source = |export: &&Name| export.last() == item.get(depth) && export.len() > depth + 1 && **export != item;
    modules[&item[..depth]]
        .exports
        .iter()
        .find(is_source)
        .map_or_else(|| item[..depth].to_vec(), |export| home(export, modules))
}

#[test]
fn a_use_tree_is_split_into_its_paths() {
    assert_eq!(paths("a::{b as x, c::{d, e},\n};"), [vec!["a", "b"], vec!["a", "c", "d"], vec!["a", "c", "e"]]);
}

/// The files on circles, and on paths between circles: those left when all without a way in or out have been removed.
fn on_circles(modules: &BTreeMap<Name, Module>) -> BTreeSet<(Name, Name)> {
    let imports =
        modules.iter().flat_map(|(name, module)| module.imports.iter().map(|item| (name.clone(), home(item, modules))));
    let mut edges: BTreeSet<_> = imports.filter(|(from, to)| from != to).collect();
    loop {
        let (count, (tails, heads)): (_, (BTreeSet<_>, BTreeSet<_>)) = (edges.len(), edges.iter().cloned().unzip());
        edges.retain(|(from, to)| heads.contains(from) && tails.contains(to));
        if edges.len() == count {
            return edges;
        }
    }
}

#[test]
fn a_long_circle_through_an_inline_path_is_found() {
    let circle = |last: &str| {
        let files = [("a", "use crate::b::B;"), ("b", "use super::c::C;"), ("c", last)];
        let modules = files.map(|(name, text)| (vec![name.into()], read_module(text, &[name.into()])));
        on_circles(&modules.into_iter().chain([Default::default()]).collect()).len()
    };
    assert_eq!((circle("fn c() { crate::a::a(); }"), circle("// crate::a::a();")), (3, 0));
}

#[test]
fn no_circle_of_files_imports_each_other() {
    let crates = fs::read_dir(project_root().join("crates")).unwrap().map(|entry| entry.unwrap().path());
    let mut found = Vec::new();
    for folder in crates.chain([project_root().join("xtask")]) {
        let mut modules = BTreeMap::new();
        read_modules(&folder.join("src"), &[], &mut modules);
        let edges = on_circles(&modules).into_iter();
        found.extend(edges.map(|(from, to)| format!("{}: {} → {}", folder.display(), from.join("::"), to.join("::"))));
    }
    assert!(found.is_empty(), "{found:#?}");
}
