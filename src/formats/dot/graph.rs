//! The DOT language. Nodes are numbered, so a model's text appears only in quoted labels.

#[derive(Clone, Copy)]
pub struct Node(usize);

pub struct Graph {
    text: String,
    /// Nodes and clusters so far.
    count: usize,
    depth: usize,
}

impl Graph {
    pub fn new(title: &str) -> Self {
        let mut graph = Self { text: "digraph model {\n".into(), count: 0, depth: 1 };
        graph.statement(&format!("graph [label={}, labelloc=t, fontname=Helvetica];", quoted(title)));
        graph.statement("node [fontname=Helvetica, fontsize=11];");
        graph.statement("edge [fontname=Helvetica, fontsize=10];");
        graph
    }

    pub fn node(&mut self, label: &str, attributes: &str) -> Node {
        self.count += 1;
        self.statement(&format!("n{} [label={}, {attributes}];", self.count, quoted(label)));
        Node(self.count)
    }

    pub fn edge(&mut self, from: Node, to: Node, label: &str, attributes: &str) {
        let label = if label.is_empty() { String::new() } else { format!("label={}", quoted(label)) };
        let all: Vec<&str> = [&label, attributes].into_iter().filter(|part| !part.is_empty()).collect();
        let list = if all.is_empty() { String::new() } else { format!(" [{}]", all.join(", ")) };
        self.statement(&format!("n{} -> n{}{list};", from.0, to.0));
    }

    pub fn open_cluster(&mut self, label: &str) {
        self.count += 1;
        self.statement(&format!("subgraph cluster_{} {{", self.count));
        self.depth += 1;
        self.statement(&format!("label={};", quoted(label)));
    }

    pub fn close_cluster(&mut self) {
        self.depth -= 1;
        self.statement("}");
    }

    pub fn finish(self) -> String {
        self.text + "}\n"
    }

    fn statement(&mut self, statement: &str) {
        self.text.extend([&"  ".repeat(self.depth), statement, "\n"]);
    }
}

/// Graphviz reads both backslash escapes and character entities in a label.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '&' => quoted.push_str("&amp;"),
            '<' => quoted.push_str("&lt;"),
            _ if character.is_control() => quoted.push(' '),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
