//! What a network's sites add to its arcs: costs, limits, and the rule that nothing passes through a zone.

use crate::amounts::List;
use crate::number::{Value, Values};
use crate::{Amounts, ArcTable, Error, Names, Numeric, Role};

/// A node's own terms.
#[derive(Clone, Copy, Default)]
struct Site {
    supply: Option<Value>,
    cost: Option<Value>,
    throughput: Option<Value>,
    least: Option<Value>,
}

impl ArcTable {
    /// The network with the [further columns](Amounts::further_columns) of its sites as arcs, and its names and supplies.
    ///
    /// A site with a supply gets it over an arc from a new node, `NAME (supply)`, with its cost and lower limit. Arcs into a
    /// site with a throughput, or with a cost and no supply, end at a new node, `NAME (in)`, from which one arc goes on.
    /// `lists` are the supplies and then, if they are apart, the demands. `net` has each node's supply less its demand.
    ///
    /// # Errors
    /// If a name is unknown, a site has a term twice, only some suppliers have a cost, or a site without a supply has a lower limit.
    pub fn with_sites(&self, names: &Names, lists: &[&Amounts], net: List) -> Result<(Self, Names, List), Error> {
        let mut net: Vec<Value> = match net {
            Numeric::Integer(net) => net.into_iter().map(Value::Integer).collect(),
            Numeric::Real(net) => net.into_iter().map(Value::Real).collect(),
        };
        net.resize(self.nodes, Value::Integer(0));
        let mut words: Vec<String> = (0..self.nodes).map(|node| names.name(node).into()).collect();
        let (mut table, mut entrance): (_, Vec<u32>) = (self.clone(), (0..self.nodes as u32).collect());
        for (node, site) in sites(names, lists)?.into_iter().enumerate() {
            let mut add = |suffix: &str, supply: Value, cost: Option<Value>, bounds: [Value; 2]| {
                let fault = |cause: String| Error::whole(format_args!("site '{}': {cause}", names.name(node)));
                table.arcs.tails.push(words.len() as u32);
                table.arcs.heads.push(node as u32);
                table.arcs.cost.push(cost.unwrap_or(Value::Integer(0)), 0);
                if table.is_quadratic() {
                    table.arcs.quadratic.push(Value::Integer(0), 0);
                }
                table.arcs.push_bounds(bounds[0], bounds[1], 0).map_err(fault)?;
                words.push(format!("{} ({suffix})", names.name(node)));
                net[node] = net[node].plus(supply.negated());
                net.push(supply);
                Ok::<_, Error>(words.len() as u32 - 1)
            };
            let entering_cost = site.cost.filter(|_| site.supply.is_none());
            match (site.supply, site.least.filter(|least| least.real() > 0.0)) {
                (Some(supply), least) if site.cost.is_some() || least.is_some() => {
                    add("supply", supply, site.cost, [least.unwrap_or(Value::Integer(0)), supply])?;
                }
                (None, Some(_)) => {
                    return Err(Error::whole(format_args!(
                        "site '{}' has a lower limit but no supply",
                        names.name(node)
                    )));
                }
                _ => {}
            }
            if site.throughput.is_some() || entering_cost.is_some() {
                let bounds = [Value::Integer(0), site.throughput.unwrap_or(Value::INFINITY)];
                entrance[node] = add("in", Value::Integer(0), entering_cost, bounds)?;
            }
        }
        table.arcs.heads[..self.arcs.heads.len()].iter_mut().for_each(|head| *head = entrance[*head as usize]);
        table.nodes = words.len();
        Ok((table, Names::words(words), Values::from_iter(net).into_list()?))
    }

    /// The nodes at which a route may start or end, but which it may not pass through, as a TNTP file has them.
    pub fn zones(&self) -> &[usize] {
        &self.zones
    }

    /// The same arcs, but none leads through a zone: those that leave a zone that is not among the `starts`, or enter one
    /// that is, become loops.
    #[must_use]
    pub fn starting_at(&self, starts: &[usize]) -> Self {
        // By node, whether arcs out of it and into it are closed.
        let mut is_closed = vec![[false; 2]; self.nodes];
        self.zones.iter().for_each(|&zone| is_closed[zone] = [true, false]);
        for &start in starts.iter().filter(|start| self.zones.binary_search(start).is_ok()) {
            is_closed[start] = [false, true];
        }
        let mut table = self.clone();
        for (&tail, head) in table.arcs.tails.iter().zip(&mut table.arcs.heads) {
            if is_closed[tail as usize][0] || is_closed[*head as usize][1] {
                *head = tail;
            }
        }
        table
    }
}

fn sites(names: &Names, lists: &[&Amounts]) -> Result<Vec<Site>, Error> {
    let mut sites = vec![Site::default(); names.count()];
    for (side, list) in lists.iter().enumerate() {
        for (row, node) in list.places(names, "node")?.into_iter().enumerate() {
            let Some(site) = node.map(|node| &mut sites[node]) else { continue };
            if side == 0 {
                site.supply = list.supplies.get(row).copied().filter(|supply| supply.real() > 0.0);
            }
            for column in &list.further {
                let term = match column.role {
                    Role::Cost => &mut site.cost,
                    Role::Throughput => &mut site.throughput,
                    _ => &mut site.least,
                };
                let cell = column.cells.get(row).copied().flatten();
                if cell.is_some() && term.is_some() && *term != cell {
                    return Err(Error::whole(format_args!(
                        "{} differs between the supplies and the demands",
                        column.part
                    )));
                }
                *term = term.or(cell);
            }
        }
    }
    let suppliers = || (0..sites.len()).filter(|&node| sites[node].supply.is_some());
    match suppliers().find(|&node| sites[node].cost.is_none()) {
        Some(node) if suppliers().any(|other| sites[other].cost.is_some()) => {
            Err(Error::whole(format_args!("site '{}' lacks the cost that other suppliers have", names.name(node))))
        }
        _ => Ok(sites),
    }
}
