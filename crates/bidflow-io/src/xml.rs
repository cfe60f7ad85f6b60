//! What the readers of XML share.

use std::borrow::Cow;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::error::quoted;

pub(crate) fn attribute(tag: &BytesStart<'_>, name: &str) -> Result<Option<String>, String> {
    let Some(pair) = tag.try_get_attribute(name).map_err(|error| error.to_string())? else { return Ok(None) };
    pair.normalized_value(XmlVersion::Implicit1_0).map(|text| Some(text.into())).map_err(|error| error.to_string())
}

/// The text that an event adds to its element, if any. Only XML's own entities are known.
pub(crate) fn text<'a>(event: &Event<'a>) -> Result<Cow<'a, str>, String> {
    match event {
        Event::Text(piece) => Ok(piece.xml10_content()),
        Event::CData(piece) => Ok(piece.xml10_content()),
        Event::GeneralRef(reference) => {
            let letter = reference.resolve_char_ref().map_err(|error| error.to_string())?.map(String::from);
            let found = letter.or_else(|| resolve_xml_entity(reference).map(String::from));
            found.map(Cow::from).ok_or_else(|| format!("{} is no known entity", quoted(&**reference)))
        }
        _ => Ok(Cow::default()),
    }
}
