//! A library's public interface as a set of promises, read from rustdoc's JSON.
//!
//! A promise is something that a program can rely on: a path with its signature, a trait that a type implements, or that
//! a list of fields or variants is complete. A release may add promises, and must keep all old ones.

use std::collections::BTreeSet;

use serde_json::{Value, json};

pub(super) type Promises = BTreeSet<String>;

/// The keys that number or list items, or name arguments. They change without a caller seeing it.
const INCIDENTAL: [&str; 9] = [
    "id",
    "impls",
    "implementations",
    "items",
    "variants",
    "fields",
    "has_stripped_fields",
    "has_stripped_variants",
    "provided_trait_methods",
];

pub(super) fn promises(docs: &Value) -> Promises {
    let mut reader = Reader { index: &docs["index"], promises: Promises::new() };
    let root = reader.item(&docs["root"]);
    reader.visit(root, name(root));
    reader.promises
}

struct Reader<'a> {
    index: &'a Value,
    promises: Promises,
}

impl<'a> Reader<'a> {
    /// Null for an item that is hidden, or belongs to another crate.
    fn item(&self, id: &Value) -> &'a Value {
        &self.index[id.to_string()]
    }

    fn items(&self, ids: &Value) -> Vec<&'a Value> {
        ids.as_array().into_iter().flatten().map(|id| self.item(id)).filter(|item| !item.is_null()).collect()
    }

    /// Notes the promises of an item that programs reach by `path`, and of all inside it.
    fn visit(&mut self, item: &'a Value, path: &str) {
        let Some((kind, inner)) = item["inner"].as_object().and_then(|inner| inner.iter().next()) else { return };
        self.promises.insert(format!("{path}: {kind} {}", signature(inner)));
        let shape = &inner["kind"];
        let lists = [
            &inner["items"],
            &inner["variants"],
            &shape["tuple"],
            &shape["plain"]["fields"],
            &shape["struct"]["fields"],
        ];
        let members: Vec<_> = lists.into_iter().flat_map(|ids| self.items(ids)).collect();
        if let Some(complete) = complete_list(item, kind, &members) {
            self.promises.insert(format!("{path}: exactly {complete:?}"));
        }
        members.into_iter().for_each(|member| self.visit_member(member, path));
        self.items(&inner["impls"]).into_iter().for_each(|block| self.visit_impl(&block["inner"]["impl"], path));
    }

    fn visit_member(&mut self, member: &'a Value, parent: &str) {
        let import = &member["inner"]["use"];
        let source = self.item(&import["id"]);
        let imported_as = format!("{parent}::{}", name(import));
        match (import.is_null(), source.is_null(), import["is_glob"] == true) {
            (true, ..) => self.visit(member, &format!("{parent}::{}", name(member))),
            // The other crate's own promises say what it is.
            (_, true, _) => _ = self.promises.insert(format!("{imported_as}: from another crate")),
            (.., true) => {
                let members = self.items(&source["inner"]["module"]["items"]);
                members.into_iter().for_each(|member| self.visit_member(member, parent));
            }
            _ => self.visit(source, &imported_as),
        }
    }

    fn visit_impl(&mut self, block: &'a Value, path: &str) {
        if block["trait"].is_null() {
            self.items(&block["items"]).into_iter().for_each(|member| self.visit_member(member, path));
        } else if block["blanket_impl"].is_null() && block["is_negative"] != true && !is_unstable(&block["trait"]) {
            self.promises.insert(format!("{path}: impl {}", signature(block)));
        }
    }
}

/// Whether it is one of the compiler's own marker traits, which no stable program can name.
fn is_unstable(marker: &Value) -> bool {
    matches!(marker["path"].as_str(), Some("Freeze" | "UnsafeUnpin"))
}

/// The members that a program may have had to list in full: in a literal, a `match` or an `impl`.
fn complete_list<'a>(item: &Value, kind: &str, members: &[&'a Value]) -> Option<BTreeSet<&'a str>> {
    let inner = &item["inner"][kind];
    let is_open = item["attrs"].to_string().contains("non_exhaustive")
        || inner["kind"]["plain"]["has_stripped_fields"] == true
        || inner["kind"]["tuple"].as_array().is_some_and(|fields| fields.contains(&Value::Null));
    let is_required = |member: &&&Value| member["inner"]["function"]["has_body"] != true;
    let can_be_listed = matches!(kind, "struct" | "enum" | "variant" | "trait") && !is_open;
    can_be_listed.then(|| members.iter().filter(is_required).map(|member| name(member)).collect())
}

fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap_or_default()
}

/// An item's description without what is incidental. Types keep only their own names, so that they can move between files.
fn signature(value: &Value) -> Value {
    let entry = |(key, value): (&String, &Value)| {
        let kept = match (key.as_str(), value) {
            ("path", Value::String(path)) => json!(path.rsplit("::").next()),
            ("inputs", Value::Array(arguments)) => {
                arguments.iter().map(|argument| signature(argument.get(1).unwrap_or(argument))).collect()
            }
            ("tuple", Value::Array(fields)) => fields.iter().filter(|field| field.is_object()).map(signature).collect(),
            _ => signature(value),
        };
        (key.clone(), kept)
    };
    match value {
        Value::Array(values) => values.iter().map(signature).collect(),
        Value::Object(map) => {
            Value::Object(map.iter().filter(|(key, _)| !INCIDENTAL.contains(&key.as_str())).map(entry).collect())
        }
        other => other.clone(),
    }
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    fn promises_of(source: &str) -> Promises {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("lib.rs"), source).unwrap();
        let mut rustdoc = Command::new("rustdoc");
        rustdoc.args("lib.rs --edition 2024 -Z unstable-options --output-format json -o .".split(' '));
        assert!(rustdoc.env("RUSTC_BOOTSTRAP", "1").current_dir(&folder).status().unwrap().success());
        promises(&serde_json::from_slice(&std::fs::read(folder.path().join("lib.json")).unwrap()).unwrap())
    }

    #[test]
    fn only_a_change_that_can_break_a_program_breaks_a_promise() {
        let released = "mod inside { #[derive(Clone)] pub struct Arc { pub cost: i64 } } pub use inside::Arc;
            pub enum Closed { One } #[non_exhaustive] pub enum Open { Two } pub trait Cost { fn at(&self); }
            pub struct Solver(u8); impl Solver { pub fn solve(arc: inside::Arc) -> u32 { 0 } }";
        let changes = [
            ("inside", "moved", true),
            ("arc:", "given:", true),
            ("{ Two }", "{ Two, Three }", true),
            ("(u8)", "(u16)", true),
            ("fn at(&self);", "fn at(&self); fn slope(&self) {}", true),
            ("fn at(&self);", "fn at(&self); fn slope(&self);", false),
            ("{ One }", "{ One, Three }", false),
            ("cost: i64", "cost: i64, pub room: i64", false),
            ("cost: i64", "cost: i32", false),
            ("-> u32", "-> u64", false),
            ("pub fn solve", "fn solve", false),
            ("#[derive(Clone)]", "", false),
            ("(u8)", "(std::rc::Rc<u8>)", false),
        ];
        let promised = promises_of(released);
        for (old, new, is_compatible) in changes {
            assert_eq!(promised.is_subset(&promises_of(&released.replace(old, new))), is_compatible, "{old} to {new}");
        }
    }
}
