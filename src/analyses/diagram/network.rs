//! A network drawn in columns from `in` to `out`, with a wire of its own for every link.

use std::collections::{BTreeMap, VecDeque};

use super::boxes::{Label, Labeller};
use crate::document::{Canvas, Drawing, Tone};
use crate::model::Network;

/// A network with more links is listed.
const MOST_DRAWN: usize = 60;

/// A node, or the place where a wire passes a column.
struct Stop {
    label: Option<Label>,
    column: usize,
    top: usize,
    /// The wires on the left and on the right, from the top.
    wires: [Vec<usize>; 2],
}

/// From a stop to one in the next column.
struct Wire {
    ends: [usize; 2],
    /// Whether the link leads into the stop at each end.
    arrows: [bool; 2],
}

impl Stop {
    fn height(&self) -> usize {
        if self.label.is_some() { self.wires[0].len().max(self.wires[1].len()).max(1) + 2 } else { 1 }
    }

    fn port(&self, side: usize, wire: usize) -> usize {
        let place = self.wires[side].iter().position(|&other| other == wire).unwrap_or(0);
        self.top + (self.height() - self.wires[side].len()) / 2 + place
    }
}

pub fn draw(network: &Network, members: &[usize], labeller: &mut Labeller) -> Drawing {
    let mut members = members.iter();
    let labels = network.nodes.iter().map(|node| match node.member.and_then(|_| members.next()) {
        Some(&member) => labeller.label(member, !labeller.structure.nodes[member].inputs.is_empty()),
        None => Label::plain(&*node.name),
    });
    let labels: Vec<Label> = labels.collect();
    if network.links.len() > MOST_DRAWN {
        return list(network, &labels);
    }
    let (mut stops, wires) = plan(network, labels);
    let mut columns = vec![Vec::new(); stops.iter().map(|stop| stop.column + 1).max().unwrap_or(0)];
    stops.iter().enumerate().for_each(|(index, stop)| columns[stop.column].push(index));
    let height = |column: &[usize], stops: &[Stop]| column.iter().map(|&stop| stops[stop].height()).sum::<usize>();
    let tallest = columns.iter().map(|column| height(column, &stops)).max().unwrap_or(0);

    let (mut canvas, mut x, mut previous_right) = (Canvas::default(), 0, 0);
    for column in &mut columns {
        let source = |stops: &[Stop], wire: usize| stops[wires[wire].ends[0]].top;
        column.sort_by_key(|&stop| {
            let incoming = &stops[stop].wires[0];
            incoming.iter().map(|&wire| 16 * source(&stops, wire)).sum::<usize>() / incoming.len().max(1)
        });
        let mut top = (tallest - height(column, &stops)) / 2;
        for &stop in column.iter() {
            stops[stop].top = top;
            top += stops[stop].height();
        }
        let incoming: Vec<usize> = column.iter().flat_map(|&stop| stops[stop].wires[0].clone()).collect();
        // At both ends, wires take their ports in the order of their other ends.
        for &wire in &incoming {
            for (side, stop) in [(1, wires[wire].ends[0]), (0, wires[wire].ends[1])] {
                let mut sorted = std::mem::take(&mut stops[stop].wires[side]);
                sorted.sort_by_key(|&wire| stops[wires[wire].ends[side]].top);
                stops[stop].wires[side] = sorted;
            }
        }
        let rows = |stops: &[Stop], wire: usize| [0, 1].map(|end| stops[wires[wire].ends[end]].port(1 - end, wire));
        let tracks = loop {
            match tracks(&incoming.iter().map(|&wire| rows(&stops, wire)).collect::<Vec<_>>()) {
                Some(tracks) => break tracks,
                None => column.iter().for_each(|&stop| stops[stop].top += 1),
            }
        };
        if x > 0 {
            x += tracks.len() + 2;
        }
        let width =
            column.iter().filter_map(|&stop| stops[stop].label.as_ref()).map(Label::box_width).max().unwrap_or(1);
        for stop in column.iter().map(|&stop| &stops[stop]) {
            match &stop.label {
                Some(label) => label.draw_box(&mut canvas, (x, stop.top), (width, stop.height())),
                None => canvas.horizontal(x, x + width - 1, stop.top, Tone::Muted),
            }
        }
        for (place, &wire) in incoming.iter().enumerate() {
            let [from, to] = rows(&stops, wire);
            let bend = previous_right + 2 + tracks.iter().position(|&other| other == place).unwrap_or(0);
            canvas.horizontal(previous_right, bend, from, Tone::Muted);
            canvas.vertical(bend, from, to, Tone::Muted);
            canvas.horizontal(bend, x, to, Tone::Muted);
            let heads = [(previous_right + 1, from, '◀'), (x - 1, to, '▶')].into_iter().zip(wires[wire].arrows);
            heads.filter(|head| head.1).for_each(|((x, y, head), _)| canvas.put(x, y, head, Tone::Plain));
        }
        // Where wires cross, one passes over the other, which no joint can be taken for.
        for (track, &place) in tracks.iter().enumerate() {
            let [from, to] = rows(&stops, incoming[place]);
            (from.min(to) + 1..from.max(to)).for_each(|y| canvas.put(previous_right + 2 + track, y, '│', Tone::Muted));
        }
        x += width;
        previous_right = x - 1;
    }
    canvas.finish()
}

/// Gives each node a column, and splits each link into wires between neighbouring columns.
fn plan(network: &Network, labels: Vec<Label>) -> (Vec<Stop>, Vec<Wire>) {
    let (from_in, to_out) = (distances(network, Network::IN), distances(network, Network::OUT));
    let rank = |node: usize| (node != Network::IN, node == Network::OUT, from_in[node] - to_out[node], node);
    let mut links: BTreeMap<_, [bool; 2]> = BTreeMap::new();
    for &(from, to) in network.links.iter().filter(|link| link.0 != link.1) {
        let (from, to) = (rank(from), rank(to));
        links.entry((from.min(to), from.max(to))).or_default()[usize::from(from < to)] = true;
    }
    let stop = |label, column| Stop { label, column, top: 0, wires: Default::default() };
    let mut stops: Vec<Stop> = labels.into_iter().map(|label| stop(Some(label), 0)).collect();
    for (left, right) in links.keys() {
        stops[right.3].column = stops[right.3].column.max(stops[left.3].column + 1);
    }
    let mut wires = Vec::new();
    for (((.., left), (.., right)), arrows) in links {
        let mut from = left;
        while from != right {
            let column = stops[from].column + 1;
            let to = if column == stops[right].column { right } else { stops.len() };
            stops.extend((to != right).then(|| stop(None, column)));
            stops[from].wires[1].push(wires.len());
            stops[to].wires[0].push(wires.len());
            wires.push(Wire { ends: [from, to], arrows: [arrows[0] && from == left, arrows[1] && to == right] });
            from = to;
        }
    }
    (stops, wires)
}

/// In links, whichever way they lead.
fn distances(network: &Network, start: usize) -> Vec<isize> {
    let mut distances = vec![None; network.nodes.len()];
    let mut pending = VecDeque::from([(start, 0)]);
    while let Some((node, distance)) = pending.pop_front() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            let links = network.links.iter().flat_map(|&(from, to)| [(from, to), (to, from)]);
            pending.extend(links.filter(|link| link.0 == node).map(|link| (link.1, distance + 1)));
        }
    }
    distances.into_iter().map(Option::unwrap_or_default).collect()
}

/// The order, from the left, in which wires bend from one row to another. A wire must leave a row before another enters
/// it; None if no order allows that.
fn tracks(rows: &[[usize; 2]]) -> Option<Vec<usize>> {
    let mut waiting: Vec<usize> = (0..rows.len()).filter(|&wire| rows[wire][0] != rows[wire][1]).collect();
    // Wires that run the same way do not cross when the foremost bends first.
    waiting.sort_by_key(|&wire| if rows[wire][1] > rows[wire][0] { usize::MAX - rows[wire][0] } else { rows[wire][0] });
    let mut order = Vec::new();
    while !waiting.is_empty() {
        let free = waiting.iter().position(|&wire| waiting.iter().all(|&other| rows[other][0] != rows[wire][1]))?;
        order.push(waiting.remove(free));
    }
    Some(order)
}

fn list(network: &Network, labels: &[Label]) -> Drawing {
    let mut onward = vec![Vec::new(); labels.len()];
    network.links.iter().for_each(|&(from, to)| onward[from].push(&*network.nodes[to].name));
    let line = |(label, onward): (&Label, Vec<&str>)| {
        let onward = if onward.is_empty() { String::new() } else { format!(" → {}", onward.join(", ")) };
        vec![(label.tone, label.name.clone()), (Tone::Plain, format!(" {}{onward}", label.figure))]
    };
    let heading = vec![(Tone::Muted, format!("With more than {MOST_DRAWN} links, the network is listed."))];
    Drawing { lines: std::iter::once(heading).chain(labels.iter().zip(onward).map(line)).collect() }
}
