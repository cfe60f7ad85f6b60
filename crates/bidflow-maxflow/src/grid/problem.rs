//! A grid as it is given.

use std::ops::Range;

use bidflow_graph::{InputError, MAX_NODES, Number};

/// The capacities in one direction.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
pub enum Weights<T> {
    /// One for all cells.
    Same(T),
    /// One for each cell. Those of cells without such a neighbour are not used.
    Each(Vec<T>),
}

impl<T: Number> From<T> for Weights<T> {
    fn from(weight: T) -> Self {
        Self::Same(weight)
    }
}

impl<T: Number> From<Vec<T>> for Weights<T> {
    fn from(weights: Vec<T>) -> Self {
        Self::Each(weights)
    }
}

impl<T: Number> Weights<T> {
    #[inline]
    pub(crate) fn at(&self, cell: usize) -> T {
        match self {
            Self::Same(weight) => *weight,
            Self::Each(weights) => weights[cell],
        }
    }

    pub(super) fn values(&self) -> &[T] {
        match self {
            Self::Same(weight) => std::slice::from_ref(weight),
            Self::Each(weights) => weights,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub(crate) struct Direction<T> {
    pub(crate) offset: Vec<isize>,
    /// From each cell to its neighbour, and back if that differs.
    pub(crate) forward: Weights<T>,
    pub(crate) backward: Option<Weights<T>>,
}

impl<T: Number> Direction<T> {
    pub(super) fn weights(&self) -> [&Weights<T>; 2] {
        [&self.forward, self.backward.as_ref().unwrap_or(&self.forward)]
    }
}

/// A minimum cut problem on a grid of any dimension. The [module](super) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid<T> {
    pub(crate) shape: Vec<usize>,
    pub(crate) terminals: Vec<T>,
    pub(crate) directions: Vec<Direction<T>>,
    pub(crate) mask: Option<Vec<bool>>,
}

/// One of each two opposite offsets to the nearest `count` cells: 4 or 8 in a picture, and 6, 18 or 26 in a volume.
///
/// # Errors
/// If no such neighbourhood exists in so many dimensions.
pub fn offsets(dimensions: usize, count: usize) -> Result<Vec<Vec<isize>>, InputError> {
    let mut all = vec![Vec::new()];
    for _ in 0..dimensions {
        all = all.iter().flat_map(|start| [1, 0, -1].map(|step| [start, &[step][..]].concat())).collect();
        // Those with more steps than the neighbours number can never be wanted.
        all.retain(|offset| 1 << offset.iter().filter(|&&step| step != 0).count() <= count);
        InputError::check_size("offsets", all.len(), 1 << 16)?;
    }
    all.retain(|offset| offset.iter().find(|&&step| step != 0) == Some(&1));
    let steps = |offset: &Vec<isize>| offset.iter().filter(|&&step| step != 0).count();
    all.sort_by_key(steps);
    let kept = count / 2;
    let is_shell =
        kept > 0 && kept <= all.len() && all.get(kept).is_none_or(|next| steps(next) > steps(&all[kept - 1]));
    if !(count.is_multiple_of(2) && is_shell) {
        return Err(InputError::Conflict(format!("no neighbourhood has {count} cells in {dimensions} dimensions")));
    }
    all.truncate(kept);
    Ok(all)
}

pub(super) fn check_terminal<T: Number>(cell: usize, weight: T) -> Result<(), InputError> {
    match weight.real() {
        value if value.is_nan() => Err(InputError::Value {
            what: "the terminal weight of cell",
            index: cell,
            value,
            rule: "it must be a number",
        }),
        _ => Ok(()),
    }
}

pub(super) fn check_weight<T: Number>(cell: usize, weight: T) -> Result<(), InputError> {
    match weight.real() {
        0.0..=f64::MAX => Ok(()),
        value => Err(InputError::Value {
            what: "the weight at cell",
            index: cell,
            value,
            rule: "it must be zero or more, and finite",
        }),
    }
}

impl<T: Number> Grid<T> {
    /// Cells with these terminal weights, and no neighbours yet. An infinite weight fixes its cell's side.
    ///
    /// # Errors
    /// Unless there is one weight for each cell, and none is NaN; or if there are too many cells.
    pub fn new(shape: &[usize], terminals: Vec<T>) -> Result<Self, InputError> {
        let cells = shape.iter().fold(1usize, |cells, &side| cells.saturating_mul(side));
        InputError::check_size("cells", cells, MAX_NODES)?;
        InputError::check_length("terminal weights", cells, terminals.len())?;
        terminals.iter().enumerate().try_for_each(|(cell, &weight)| check_terminal(cell, weight))?;
        Ok(Self { shape: shape.to_vec(), terminals, directions: Vec::new(), mask: None })
    }

    /// Joins each cell to its nearest `count` cells, both ways, in the directions of [`offsets`].
    ///
    /// # Errors
    /// Those of [`offsets`] and [`link`](Self::link).
    pub fn neighbours(self, count: usize, weight: T) -> Result<Self, InputError> {
        offsets(self.shape.len(), count)?.iter().try_fold(self, |grid, offset| grid.link(offset, weight))
    }

    /// Adds a direction: joins each cell to the one at `offset` from it, with the same capacity both ways.
    ///
    /// # Errors
    /// If the offset is zero or has the wrong length, a weight is negative or not finite, or there are too many arcs.
    pub fn link(self, offset: &[isize], weights: impl Into<Weights<T>>) -> Result<Self, InputError> {
        self.with(Direction { offset: offset.to_vec(), forward: weights.into(), backward: None })
    }

    /// The same with one capacity from each cell to its neighbour, and another back.
    ///
    /// # Errors
    /// Those of [`link`](Self::link).
    pub fn link_unevenly(
        self,
        offset: &[isize],
        forward: impl Into<Weights<T>>,
        backward: impl Into<Weights<T>>,
    ) -> Result<Self, InputError> {
        self.with(Direction { offset: offset.to_vec(), forward: forward.into(), backward: Some(backward.into()) })
    }

    pub(crate) fn with(mut self, direction: Direction<T>) -> Result<Self, InputError> {
        InputError::check_length("steps in an offset", self.shape.len(), direction.offset.len())?;
        if direction.offset.iter().all(|&step| step == 0) {
            return Err(InputError::Conflict("an offset must not be zero".into()));
        }
        // The border is at most twice the cells, and each place of an arc is 32 bits.
        let arcs = 2 * (self.directions.len() + 1) * self.terminals.len();
        InputError::check_size("arcs", arcs, u32::MAX as usize / 3)?;
        for weights in direction.weights() {
            if let Weights::Each(each) = weights {
                InputError::check_length("weights", self.terminals.len(), each.len())?;
            }
            weights.values().iter().enumerate().try_for_each(|(cell, &weight)| check_weight(cell, weight))?;
        }
        self.directions.push(direction);
        Ok(self)
    }

    /// Keeps only the marked cells. The others have no arcs, and are reported on the sink's side.
    ///
    /// # Errors
    /// Unless there is one mark for each cell.
    pub fn mask(self, mask: Vec<bool>) -> Result<Self, InputError> {
        InputError::check_length("marks in the mask", self.terminals.len(), mask.len())?;
        Ok(Self { mask: Some(mask), ..self })
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    #[inline]
    pub(crate) fn has(&self, cell: usize) -> bool {
        self.mask.as_ref().is_none_or(|mask| mask[cell])
    }

    /// What a direction adds to the number of a cell, or zero if no cell has such a neighbour.
    pub(crate) fn stride(&self, direction: usize) -> isize {
        let steps = self.shape.iter().zip(&self.directions[direction].offset);
        if steps.clone().any(|(&side, step)| step.unsigned_abs() >= side) {
            return 0;
        }
        steps.fold(0, |stride, (&side, step)| stride * side as isize + step)
    }

    /// A cell's neighbour in a direction, if it has one.
    pub(super) fn neighbour(&self, direction: usize, cell: usize) -> Option<usize> {
        let mut rest = cell;
        for (&side, &step) in self.shape.iter().zip(&self.directions[direction].offset).rev() {
            (rest % side).checked_add_signed(step).filter(|&place| place < side)?;
            rest /= side;
        }
        Some(cell.wrapping_add_signed(self.stride(direction))).filter(|&other| self.has(cell) && self.has(other))
    }

    /// Calls `visit` with each cell that has a neighbour in a direction, and that neighbour.
    #[inline]
    pub(crate) fn for_each_pair(&self, direction: usize, mut visit: impl FnMut(usize, usize)) {
        let stride = self.stride(direction);
        for cell in self.runs(direction).into_iter().flatten() {
            let neighbour = cell.wrapping_add_signed(stride);
            if self.has(cell) && self.has(neighbour) {
                visit(cell, neighbour);
            }
        }
    }

    /// The runs of cells whose neighbour in a direction is within the grid, in rising order.
    fn runs(&self, direction: usize) -> Vec<Range<usize>> {
        if self.stride(direction) == 0 {
            return Vec::new();
        }
        self.shape.iter().zip(&self.directions[direction].offset).fold(Vec::from([0..1; 1]), |runs, (&side, &step)| {
            let [before, after] = [-step, step].map(|step| step.max(0) as usize);
            match step {
                0 => runs.into_iter().map(|run| run.start * side..run.end * side).collect(),
                _ => runs.into_iter().flatten().map(|line| line * side + before..(line + 1) * side - after).collect(),
            }
        })
    }
}
