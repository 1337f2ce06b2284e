//! Moves configurations over the next symbol.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::closure::Configuration;
use super::network::{Network, Node};

/// The classes that some groups of configurations, and no others, wait for.
#[derive(Clone, Copy, Default)]
struct Colour {
    /// The last of those groups, and the colour that the others make.
    group: usize,
    earlier: usize,
    /// The colour that the group being added turns this one into, and that group plus one.
    becomes: (usize, usize),
}

/// Each set of classes that moves the same configurations, with where it moves them, sorted.
///
/// Most classes fare like many others (all letters, or all keywords), so they are grouped before
/// any configuration is copied.
pub(super) fn moves(
    network: &Network,
    waiting: &[Configuration],
    steps: &mut usize,
) -> Vec<(Vec<u32>, Vec<Configuration>)> {
    let mut groups: IndexMap<_, (&[u32], Vec<Configuration>), FxBuildHasher> = IndexMap::default();
    for &(mut configuration) in waiting {
        if let Node::Symbols { classes, next } = &network.nodes[configuration.place.node as usize] {
            configuration.place.node = *next;
            groups
                .entry(Rc::as_ptr(classes))
                .or_insert((classes, Vec::new()))
                .1
                .push(configuration);
        }
    }

    let mut colours = vec![Colour::default()];
    let mut colour_of = vec![0; network.classes.len()];
    for (group, (classes, _)) in groups.values().enumerate() {
        for &class in *classes {
            let earlier = colour_of[class as usize];
            if colours[earlier].becomes.1 != group + 1 {
                colours[earlier].becomes = (colours.len(), group + 1);
                colours.push(Colour { group, earlier, becomes: (0, 0) });
            }
            colour_of[class as usize] = colours[earlier].becomes.0;
        }
        *steps += 1 + classes.len() / 16;
    }

    let mut moves: Vec<(Vec<u32>, Vec<Configuration>)> = Vec::new();
    let mut move_of = vec![None; colours.len()];
    for (class, mut colour) in (0..).zip(colour_of).filter(|&(_, colour)| colour != 0) {
        let index = *move_of[colour].get_or_insert(moves.len());
        if index == moves.len() {
            let mut kernel = Vec::new();
            while colour != 0 {
                kernel.extend_from_slice(&groups[colours[colour].group].1);
                colour = colours[colour].earlier;
            }
            *steps += 8 + kernel.len();
            kernel.sort_unstable();
            kernel.dedup();
            moves.push((Vec::new(), kernel));
        }
        moves[index].0.push(class);
    }
    moves
}
