//! Sharing a solve's work among threads, so that nothing but its time depends on their number.
//!
//! A *pass* is cut into runs that read the same data and write apart. *Tasks* each get a monitor of their own, and are
//! counted in their order afterwards, as if one thread had done them.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bidflow_graph::Adjacency;
use bidflow_graph::memory::filled;
use bidflow_price::{Stats, Stop};

use super::{Monitor, Rank, Task};
use crate::parallel::{self, OnPanic, Queue, with_helpers};
use crate::probe;
use crate::tuning::{HOP_WORK, MOST_GROUPING_THREADS};

impl Monitor {
    /// The threads that a step of so much work repays.
    pub fn threads_for(&self, work: usize) -> usize {
        parallel::threads_for(self.threads(), work)
    }

    /// A pass of so much `work`. The caller's thread works in `own`, and each other in a space of its own.
    pub fn split<S: Default, R: Send>(
        &mut self,
        work: usize,
        own: &mut S,
        runs: impl Iterator<Item = R> + Send,
        step: impl Fn(&mut S, R) + Sync,
    ) -> Result<(), Stop> {
        let (queue, helpers) = (Queue::new(runs), self.threads_for(work) - 1);
        let drain = |space: &mut S| queue.items().take_while(|_| self.poll().is_ok()).for_each(|run| step(space, run));
        if helpers == 0 {
            drain(own);
        } else {
            probe::mark("split pass");
            with_helpers(helpers, &|| drain(&mut S::default()), &mut || drain(own), &|| _ = self.poll());
            self.stats.shared_work += work as u64;
        }
        self.poll()?;
        self.tick(work)
    }

    /// A pass over `count` items, each of so much work, in which `find` appends what it finds in a run of them.
    pub fn find<A: Copy + Send>(
        &mut self,
        count: usize,
        work_an_item: usize,
        found: &mut Vec<A>,
        find: impl Fn(Range<usize>, &mut Vec<A>) + Sync,
    ) -> Result<(), Stop> {
        let (work, length) = (count * work_an_item, 4 * parallel::run_length(work_an_item));
        let mut runs = (0..count).step_by(length).map(|first| first..count.min(first + length));
        if self.threads_for(work) == 1 {
            return runs.try_for_each(|run| self.tick(run.len() * work_an_item).map(|()| find(run, found)));
        }
        let mut lists = vec![Vec::new(); runs.len()];
        self.split(work, &mut (), runs.zip(&mut lists), |(), (run, shared)| {
            // Neighbouring lists share a cache line.
            let mut list = Vec::new();
            find(run, &mut list);
            *shared = list;
        })?;
        found.reserve(lists.iter().map(Vec::len).sum());
        lists.iter().for_each(|list| found.extend_from_slice(list));
        Ok(())
    }

    /// Runs tasks of about so much `work` in all, up to the first that gives an error. Later ones may have begun by then. They
    /// are stopped, and their work is not counted.
    pub fn apart<E: Send + From<Stop>>(&mut self, work: usize, tasks: &mut [Task<'_, E>]) -> Result<(), E> {
        let threads = self.threads_for(work).min(tasks.len());
        if threads < 2 {
            return tasks.iter_mut().try_for_each(|task| task(self));
        }
        probe::mark("tasks apart");
        let wanted = Arc::new(AtomicUsize::new(tasks.len()));
        let mut results: Vec<_> = tasks.iter().map(|_| None).collect();
        let queue = Queue::new(tasks.iter_mut().zip(&mut results).enumerate());
        let mut drain = || {
            let _guard = OnPanic(|| wanted.store(0, Ordering::Relaxed));
            for (place, (task, shared)) in queue.items() {
                let limits = self.poll();
                let mut monitor = self.for_task(Rank { place, wanted: wanted.clone() });
                let result = limits.and(monitor.poll()).map_err(E::from).and_then(|()| task(&mut monitor));
                if result.is_err() {
                    wanted.fetch_min(place + 1, Ordering::Relaxed);
                }
                *shared = Some((monitor, result));
            }
        };
        with_helpers(threads - 1, &drain.clone(), &mut drain, &|| _ = self.poll());
        let (before, mut longest) = (Counts::of(&self.stats), 0);
        results.into_iter().flatten().try_for_each(|(monitor, result)| {
            // The longest task would take its time on any number of threads.
            let work = monitor.stats.work - before.work;
            self.stats.shared_work += work.min(longest);
            longest = longest.max(work);
            self.join(&monitor, &before);
            result
        })
    }

    /// The same for one function of each item.
    pub fn each_apart<I: Send, E: Send + From<Stop>>(
        &mut self,
        work: usize,
        items: &mut [I],
        task: &(dyn Fn(&mut I, &mut Self) -> Result<(), E> + Sync),
    ) -> Result<(), E> {
        let mut bound: Vec<_> = items.iter_mut().map(|item| |monitor: &mut Self| task(item, monitor)).collect();
        self.apart(work, &mut bound.iter_mut().map(|task| task as Task<'_, E>).collect::<Vec<_>>())
    }

    /// It goes on from this one's counts, on one thread, and keeps the ends of its phases until it is joined.
    fn for_task(&self, rank: Rank) -> Self {
        let mut task = Self { rank: Some(rank), first_part: 0, last: None, ended_phases: Vec::new(), ..self.clone() };
        task.control.threads = None;
        task.stats.route.clear();
        task
    }

    fn join(&mut self, task: &Self, before: &Counts) {
        let Stats { work, bids, pushes, price_rises, scans, augmentations, .. } = &mut self.stats;
        *work += task.stats.work - before.work;
        *bids += task.stats.bids - before.bids;
        *pushes += task.stats.pushes - before.pushes;
        *price_rises += task.stats.price_rises - before.price_rises;
        *scans += task.stats.scans - before.scans;
        *augmentations += task.stats.augmentations - before.augmentations;
        for attempt in &task.stats.route {
            self.add_to_route(attempt.clone());
        }
        if let (Some(first), Some(last)) = (task.first, task.last) {
            self.runs(first);
            self.runs(last);
        }
        task.ended_phases.iter().for_each(|&epsilon| self.end_phase(epsilon));
    }

    /// Groups by node the pairs that come from `count` arcs, which `pairs` is given in runs.
    pub fn group<A: Copy + Default + Send, I: Iterator<Item = (u32, A)>>(
        &mut self,
        nodes: usize,
        count: usize,
        pairs: impl Fn(Range<usize>) -> I + Sync,
    ) -> Result<Adjacency<A>, Stop> {
        let length = parallel::run_length(1);
        let run = |number: usize| number * length..count.min((number + 1) * length);
        let (runs, work) = (count.div_ceil(length), HOP_WORK * count);
        let threads = self.threads_for(work).min(MOST_GROUPING_THREADS);
        if threads == 1 {
            return Adjacency::from_runs(nodes, runs, |number| {
                self.tick(HOP_WORK / 2 * run(number).len()).map(|()| pairs(run(number)))
            });
        }
        probe::mark("grouped on threads");
        let mut counts = vec![Vec::new(); threads];
        parallel::for_each(threads, &mut counts, |thread, shared| {
            let mut counts = filled(nodes + 1, 0u32);
            for number in (thread * runs / threads..(thread + 1) * runs / threads).take_while(|_| self.poll().is_ok()) {
                pairs(run(number)).for_each(|(node, _)| counts[node as usize] += 1);
            }
            *shared = counts;
        });
        self.poll()?;
        let mut starts = filled(nodes + 1, 0u32);
        for node in 0..nodes {
            starts[node + 1] = starts[node] + counts.iter().map(|counts| counts[node]).sum::<u32>();
        }
        drop(counts);
        let mut items = filled(starts[nodes] as usize, A::default());
        parallel::for_each(threads, &mut Span::all(&starts, &mut items, threads), |_, span| {
            let mut next: Vec<u32> = span.starts.iter().map(|start| start - span.starts[0]).collect();
            let mut own = Vec::new();
            for number in (0..runs).take_while(|_| self.poll().is_ok()) {
                span.place(pairs(run(number)), &mut own, &mut next);
            }
        });
        self.stats.shared_work += work as u64;
        self.poll().and_then(|()| self.tick(work)).map(|()| Adjacency::from_parts(starts, items))
    }
}

/// The counters that tasks add to.
struct Counts {
    work: u64,
    bids: u64,
    pushes: u64,
    price_rises: u64,
    scans: u64,
    augmentations: u64,
}

impl Counts {
    fn of(&Stats { work, bids, pushes, price_rises, scans, augmentations, .. }: &Stats) -> Self {
        Self { work, bids, pushes, price_rises, scans, augmentations }
    }
}

/// Consecutive nodes, with the places of their items.
struct Span<'a, A> {
    first: u32,
    starts: &'a [u32],
    items: &'a mut [A],
}

impl<'a, A: Copy + Default> Span<'a, A> {
    /// So many spans with about as many items each.
    fn all(starts: &'a [u32], mut items: &'a mut [A], count: usize) -> Vec<Self> {
        let total = items.len();
        let edge = |span: usize| starts.partition_point(|&start| (start as usize) < span * total / count);
        let span = |span: usize| {
            let (first, end) = (edge(span), edge(span + 1));
            let own;
            (own, items) = std::mem::take(&mut items).split_at_mut((starts[end] - starts[first]) as usize);
            Self { first: first as u32, starts: &starts[first..end], items: own }
        };
        (0..count).map(span).collect()
    }

    /// Places those of the pairs that are its own. They are picked first, without a branch, which would be taken at random.
    fn place(&mut self, pairs: impl Iterator<Item = (u32, A)>, own: &mut Vec<(u32, A)>, next: &mut [u32]) {
        let mut picked = 0;
        pairs.for_each(|(node, item)| {
            if picked == own.len() {
                own.resize(2 * picked + 1, Default::default());
            }
            let node = node.wrapping_sub(self.first);
            own[picked] = (node, item);
            picked += usize::from((node as usize) < next.len());
        });
        for &(node, item) in &own[..picked] {
            self.items[next[node as usize] as usize] = item;
            next[node as usize] += 1;
        }
    }
}
