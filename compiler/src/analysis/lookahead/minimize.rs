//! Makes a lookahead automaton small, and makes it stop as early as it can.

use indexmap::IndexSet;
use llpeg_vm::bytecode::{Edge, Lookahead, State};
use rustc_hash::FxBuildHasher;

use crate::grammar::Classes;

/// Refining is quadratic on long chains, so an automaton that needs more rounds stays as it is.
const MOST_ROUNDS: usize = 64;

/// A state of the subset construction.
pub(super) struct Draft {
    pub viable: Vec<u32>,
    /// By class, ascending.
    pub edges: Vec<(u32, usize)>,
}

pub(super) fn minimize(
    mut drafts: Vec<Draft>,
    alternatives: usize,
    classes: &Classes,
) -> Lookahead {
    stop_early(&mut drafts);
    drafts[0].viable = (0..alternatives as u32).collect();
    let blocks = equivalent_states(&drafts);

    let mut representative = vec![0; drafts.len()];
    blocks.iter().enumerate().for_each(|(state, &block)| representative[block] = state);
    let mut order = IndexSet::<_, FxBuildHasher>::from_iter([blocks[0]]);
    let mut states = Vec::new();
    while let Some(&block) = order.get_index(states.len()) {
        let draft = &drafts[representative[block]];
        let mut edges = Vec::new();
        for &(class, to) in &draft.edges {
            let to = order.insert_full(blocks[to]).0 as u32;
            let ranges = classes.members(class).ranges().iter();
            edges.extend(ranges.map(|&(first, last)| Edge { first, last, to }));
        }
        states.push(State::new(draft.viable.clone(), edges));
    }
    Lookahead { states }
}

/// What a state can still predict.
#[derive(Clone, PartialEq)]
struct Outlook {
    viable: Vec<u32>,
    /// Whether reading on can change the prediction.
    varies: bool,
}

/// Cuts the edges of each state below which every prediction is the same. What that no longer
/// rejects, the predicted alternative rejects itself.
fn stop_early(drafts: &mut [Draft]) {
    let mut sources = vec![Vec::new(); drafts.len()];
    for (from, draft) in drafts.iter().enumerate() {
        for &(_, to) in &draft.edges {
            if sources[to].last() != Some(&from) {
                sources[to].push(from);
            }
        }
    }
    let settled =
        |draft: &Draft| if draft.edges.is_empty() { draft.viable.clone() } else { Vec::new() };
    let mut outlooks: Vec<_> =
        drafts.iter().map(|draft| Outlook { viable: settled(draft), varies: false }).collect();
    let mut pending: Vec<_> =
        (0..drafts.len()).filter(|&state| !outlooks[state].viable.is_empty()).collect();
    while let Some(state) = pending.pop() {
        let below = outlooks[state].clone();
        for &source in &sources[state] {
            let known = &mut outlooks[source];
            let varies = known.varies
                || below.varies
                || !known.viable.is_empty() && known.viable != below.viable;
            let mut viable = [&known.viable[..], &below.viable].concat();
            viable.sort_unstable();
            viable.dedup();
            let merged = Outlook { viable, varies };
            if *known != merged {
                *known = merged;
                pending.push(source);
            }
        }
    }
    for (state, draft) in drafts.iter_mut().enumerate() {
        let reads_on = state == 0 || outlooks[state].varies;
        draft.edges.retain(|&(_, to)| reads_on && !outlooks[to].viable.is_empty());
        draft.viable = outlooks[state].viable.clone();
    }
}

/// Moore's partition refinement: the block of each state.
fn equivalent_states(drafts: &[Draft]) -> Vec<usize> {
    let mut blocks = vec![0; drafts.len()];
    let mut count = 0;
    for _ in 0..MOST_ROUNDS {
        let mut signatures = IndexSet::<_, FxBuildHasher>::default();
        let refined = drafts.iter().map(|draft| {
            let edges: Vec<_> =
                draft.edges.iter().map(|&(class, to)| (class, blocks[to])).collect();
            signatures.insert_full((&draft.viable, edges)).0
        });
        blocks = refined.collect();
        if std::mem::replace(&mut count, signatures.len()) == signatures.len() {
            return blocks;
        }
    }
    (0..drafts.len()).collect()
}
