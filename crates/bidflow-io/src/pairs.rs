//! A list of arcs as the pairs of an assignment.

use bidflow_graph::SparseMatrix;

use crate::arcs::ArcList;
use crate::error::quoted;
use crate::number::{Values, numeric};
use crate::{ArcTable, Content, Document, Error, Margin, Names, Numeric, Role};

impl ArcTable {
    /// The assignment problem whose rows are the arcs' tails and whose columns are their heads.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits, or a column is in doubt.
    pub fn bipartite(&self, names: &Names) -> Result<Document, Error> {
        self.check_filled(&[(Role::Cost, self.has_costs)])?;
        let mut arcs = ArcList { cost: self.arcs.cost.clone(), ..ArcList::default() };
        let renumber = |ends: &[u32], renumbered: &mut Vec<u32>| {
            let (mut places, mut words) = (vec![None; self.nodes], Vec::new());
            renumbered.extend(ends.iter().map(|&node| {
                *places[node as usize].get_or_insert_with(|| {
                    words.push(names.name(node as usize).into_owned());
                    words.len() as u32 - 1
                })
            }));
            Names::words(words)
        };
        let sides = [renumber(&self.arcs.tails, &mut arcs.tails), renumber(&self.arcs.heads, &mut arcs.heads)];
        let margin = |side: usize| {
            let amount =
                |name: &String| names.find(name).and_then(|node| self.amounts[side].get(&(node as u32)).copied());
            let amounts = sides[side]
                .as_words()
                .iter()
                .map(|name| amount(name).ok_or_else(|| Error::whole(format_args!("{} has no amount", quoted(name)))));
            Ok::<_, Error>(Margin {
                amounts: amounts.collect::<Result<Values, _>>()?.into_list()?,
                are_limits: false,
                least: None,
            })
        };
        let [of_rows, of_cols] = [0, 1].map(|side| (!self.amounts[side].is_empty()).then(|| margin(side)).transpose());
        let [names, col_names] = sides;
        let (names, col_names) = (names.under(&self.headings[0]), col_names.under(&self.headings[1]));
        let matrix: Numeric<SparseMatrix<i64>, _> =
            numeric!(Values::are_real([&arcs.cost])?, arcs.sparse(names.count(), col_names.count())?);
        Ok(Document { margins: [of_rows?, of_cols?], ..Document::matrix(Content::Sparse(matrix), names, col_names) })
    }
}
