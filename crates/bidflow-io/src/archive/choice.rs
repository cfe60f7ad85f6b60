//! Which sheet or member of an archive is meant.

use crate::Error;
use crate::error::quoted;
use crate::options::Options;

/// The names that a message lists to choose from.
const MOST_LISTED: usize = 12;

fn list<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.take(MOST_LISTED).map(quoted).collect::<Vec<_>>().join(", ")
}

pub(crate) fn any_could_be_meant<'a>(names: impl Iterator<Item = &'a String>) -> Error {
    Error::whole(format_args!("any of {} could be meant; settle it with --sheet NAME", list(names)))
}

/// The sheet or member that the user has named or that is called like the amounts wanted, or else all that `has_data`.
pub(super) fn candidates(
    names: &[String],
    has_data: &mut dyn FnMut(usize) -> Result<bool, Error>,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    if let Some(wanted) = &options.sheet {
        let called = |is_same: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..names.len())
                .filter(|&index| is_same(&names[index]) || is_same(names[index].trim_end_matches(".npy")))
                .collect()
        };
        let exact = called(&|name| name == wanted);
        let found = if exact.is_empty() { called(&|name| name.to_lowercase() == wanted.to_lowercase()) } else { exact };
        return match found[..] {
            [only] => Ok(vec![only]),
            [] => Err(Error::whole(format_args!("it has no {}, only {}", quoted(wanted), list(names.iter())))),
            _ => Err(Error::whole(format_args!(
                "{} could be any of {}; give --sheet one of those as it is written",
                quoted(wanted),
                list(found.iter().map(|&index| &names[index]))
            ))),
        };
    }
    let holds_side = |name: &String| {
        crate::table::amount_role(name.trim_end_matches(".npy")).is_some_and(|role| Some(role) == options.side)
    };
    let mut found: Vec<usize> = (0..names.len()).filter(|&index| holds_side(&names[index])).collect();
    if found.len() != 1 {
        found.clear();
        for index in 0..names.len() {
            if names.len() == 1 || has_data(index)? {
                found.push(index);
            }
        }
    }
    if found.is_empty() { Err(Error::whole("it holds no numbers")) } else { Ok(found) }
}
