//! Road networks in the format of Bar-Gera's *Transportation Network Test Problems*.

use crate::error::quoted;
use crate::options::{Decimal, Options};
use crate::{Content, Document, Error, ProblemKind, Reading, Role, table};

/// The format fixes the order of its columns, whatever a file calls them.
const HEADINGS: [&str; 10] =
    ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"];
const ROLES: [(Role, &str); 4] = [(Role::From, "1"), (Role::To, "2"), (Role::Capacity, "3"), (Role::Cost, "5")];

pub(crate) fn is_tntp(text: &str) -> bool {
    text.trim_start().starts_with('<')
        && text.lines().take_while(|line| !line.starts_with('~')).any(|line| line.trim() == "<END OF METADATA>")
}

pub(crate) fn read(text: &str, options: &Options, reading: Reading) -> Result<Document, Error> {
    let (mut table, mut first_thru, mut declared, mut links) = (String::new(), 1u64, None, 0);
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        let count = |value: &str| {
            value
                .trim()
                .parse()
                .map_err(|_| Error::at(number, format_args!("{} is no whole number", quoted(value.trim()))))
        };
        match line.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            Some(("FIRST THRU NODE", value)) => first_thru = count(value)?,
            Some(("NUMBER OF LINKS", value)) => declared = Some((count(value)?, number)),
            Some(("END OF METADATA", _)) => table += &HEADINGS.join("\t"),
            None if !line.is_empty() && !line.starts_with('~') => {
                table +=
                    &line.trim_end_matches(';').split_whitespace().take(HEADINGS.len()).collect::<Vec<_>>().join("\t");
                links += 1;
            }
            _ => {}
        }
        table.push('\n');
    }
    match declared {
        None => return Err(Error::whole("this TNTP file has no <NUMBER OF LINKS>; only networks are read, not trips")),
        Some((count, line)) if count != links => {
            return Err(Error::at(line, format_args!("{count} links are declared, but {links} follow")));
        }
        _ => {}
    }
    let unsaid = ROLES.iter().filter(|(role, _)| options.columns.iter().all(|said| said.0 != *role));
    let columns = unsaid.map(|&(role, place)| (role, place.into())).chain(options.columns.iter().cloned()).collect();
    let options =
        Options { columns, delimiter: Some(b'\t'), decimal: Some(Decimal::Point), header: None, ..options.clone() };
    let mut document = table::read_problem(&table, &options, reading)?;
    if let Content::Arcs(arcs) = &mut document.content {
        let is_zone = |&node: &usize| document.names.name(node).parse().is_ok_and(|number: u64| number < first_thru);
        arcs.zones = (0..arcs.nodes).filter(is_zone).collect();
    }
    document.terms.usual_problem = Some(ProblemKind::Paths);
    Ok(document)
}
