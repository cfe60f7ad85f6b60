//! Within a crate, no two files import each other.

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

fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Name, Module>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        let is_parent = ["lib", "main", "mod"].contains(&stem);
        let name: Name = parent.iter().cloned().chain((!is_parent).then(|| stem.into())).collect();
        if file.is_dir() {
            read_modules(&file, &name, modules);
            continue;
        }
        let (text, mut module) = (fs::read_to_string(&file).unwrap(), Module::default());
        for statement in text.split_inclusive(';') {
            let Some((before, tree)) = statement.rsplit_once("use ") else { continue };
            let visibility = before.rsplit('\n').next().unwrap();
            let list = match visibility {
                "" => &mut module.imports,
                "pub " | "pub(crate) " | "pub(super) " => &mut module.exports,
                _ => continue,
            };
            for path in paths(tree) {
                let (start, rest) = match path[0].as_str() {
                    "crate" => (0, 1),
                    "super" => (name.len() - 1, 1),
                    "self" => (name.len(), 1),
                    _ => (name.len(), 0),
                };
                list.push([&name[..start], &path[rest..]].concat());
            }
        }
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

#[test]
fn no_two_files_import_each_other() {
    let crates = fs::read_dir(project_root().join("crates")).unwrap().map(|entry| entry.unwrap().path());
    let mut circles = Vec::new();
    for folder in crates.chain([project_root().join("xtask")]) {
        let (mut modules, mut edges) = (BTreeMap::new(), BTreeSet::new());
        read_modules(&folder.join("src"), &[], &mut modules);
        for (name, module) in &modules {
            edges.extend(module.imports.iter().map(|item| (name.clone(), home(item, &modules))));
        }
        let mutual = edges.iter().filter(|(a, b)| a < b && edges.contains(&(b.clone(), a.clone())));
        circles.extend(mutual.map(|(a, b)| format!("{}: {a:?} and {b:?}", folder.display())));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}
