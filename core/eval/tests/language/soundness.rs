//! In random models, changing the parameters that are found inactive never changes the node tree.
//!
//! `SCADKIT_CASES` sets the number of models, and `SCADKIT_SEED` the first seed.

use fastrand::Rng;
use scadkit_eval::{Override, ParseCache, Settings, inactive_parameters};
use scadkit_model::node::{Node, Op};
use scadkit_model::{Literal, Sandbox, Source};

use crate::run;

const PARAMETERS: [&str; 8] = ["p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7"];

const PRELUDE: &str = "
    function count(n, x) = is_num(n) && n > 0 && n < 9 ? count(n - 1, x) : x;
    function first(x, y) = x;
    function or(x, y = $d) = is_undef(x) ? y : x;
    function sum(l, i = 0) = is_list(l) && i < len(l) ? l[i] + sum(l, i + 1) : 0;
    module when(c) if (c) children();
    module nth(i) children(i);
    module show(x) text(str(x));";

/// Each `#` is an expression, and each `@` one that may also read the new variable `v`.
#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "(# + #)", "(# * #)", "-#", "!#", "(# < #)", "(# == #)", "(# != undef)", "(# == [])",
    "(# && #)", "(# || #)", "(# ? # : #)", "(# ? # : #)", "[#, #]", "[#, #, #][#]", "[#, #].y",
    "(#)[0]", "(#).x", "[# : #]", "len(#)", "concat(#, #)", "concat([#], [#])[1]", "str(#, #)",
    "max(#, #)", "is_undef(#)", "is_list(#)", "is_num(#)", "search([#], [[#, 1], [#, 2]])",
    "(let (v = #) @)", "(let ($d = #) or(#))", "[for (v = #) @]", "[for (v = [0 : #]) if (@) @]",
    "[if (#) # else #, #]", "[each #, #]", "[each each [#, #]]", "[each for (v = #) [@]]",
    "(let (v = #) [each v, @])", "[for (v = 0; v < 3 && @; v = v + 1) @]", "count(#, #)",
    "first(#, #)", "first(y = #, x = #)", "or(#, #)", "sum(#)", "(function (v) @)(#)",
    "(let (f = # ? function (v) @ : function (v) @) f(#))", "(let (first = # ? function (v, w) w : 0) first(#, #))",
    "object(a = #, b = #).a", "(echo(#) #)", "(assert(true, #) #)", "rands(0, 1, 1, #)",
    "rands(0, 1, 1)[0]", "rands(0, 1, #)",
];

/// Each `%` is a statement, and each `~` one that may also read `v`.
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "show(#);", "show(#);", "sphere(1);", "echo(#);", "if (#) { % }", "if (#) { % } else { % }",
    "when(#) { % }", "for (v = #) { ~ }", "for (v = [0 : #]) { ~ }", "let (v = #) { ~ }",
    "translate([#, 0, 0]) { % }", "color(#) { % }", "difference() { % % }", "nth(#) { % % }",
    "intersection_for (v = #) { ~ }", "union($d = #) { % }", "union() { $fn = #; % }",
    "when(true, $d = #) { % }", "assert(true, #) { % }", "offset(r = 1) { % }",
];

struct Generator {
    rng: Rng,
    variables: Vec<&'static str>,
}

impl Generator {
    fn expand(&mut self, template: &str, depth: u32) -> String {
        let piece = |letter| {
            let binds = matches!(letter, '@' | '~');
            self.variables.extend(["v", "v", "v"].iter().filter(|_| binds));
            let text = match letter {
                '#' | '@' => self.expression(depth.min(2)),
                '%' | '~' => self.statement(depth),
                _ => letter.to_string(),
            };
            self.variables.truncate(self.variables.len() - 3 * usize::from(binds));
            text
        };
        template.chars().map(piece).collect()
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.rng.u8(..10) {
            0 => self.value().to_string(),
            1..=6 if depth > 0 => {
                let template = self.rng.choice(EXPRESSIONS).unwrap();
                self.expand(template, depth - 1)
            }
            _ => (*self.rng.choice(&self.variables).unwrap()).to_owned(),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        let choices = if depth == 0 { &STATEMENTS[..4] } else { STATEMENTS };
        let template = self.rng.choice(choices).unwrap();
        self.expand(template, depth.saturating_sub(1))
    }

    fn value(&mut self) -> Literal {
        match self.rng.u8(..10) {
            0..=2 => self.rng.bool().into(),
            3..=6 => self.rng.i32(0..3).into(),
            7 => Literal::List((0..self.rng.u8(..3)).map(|_| self.value()).collect()),
            8 => ["", "red"][self.rng.usize(..2)].into(),
            _ => Literal::Undef,
        }
    }

    fn model(&mut self) -> String {
        let mut model = PRELUDE.to_owned();
        for name in PARAMETERS {
            model += &format!("\n{name} = {};", self.value());
        }
        for name in ["$d", "d0", "d1"] {
            model += &format!("\n{name} = {};", self.expression(3));
            self.variables.push(name);
        }
        model + &self.expand("\n%\n%", 3)
    }
}

/// The tree without the operations that have no shapes under them, and without groups of one.
fn pruned(node: &Node) -> Option<Node> {
    if matches!(node.op(), Op::Text(_) | Op::Sphere { .. }) {
        return Some(node.clone());
    }
    let children: Vec<_> = node.children().iter().map(pruned).collect();
    children.iter().flatten().next()?;
    let empty = || Node::new(Op::Group, Vec::new(), None);
    let mut children: Vec<Node> = match node.op() {
        Op::Difference | Op::Intersection => {
            children.into_iter().map(|child| child.unwrap_or_else(empty)).collect()
        }
        _ => children.into_iter().flatten().collect(),
    };
    match node.op() {
        Op::Group if children.len() == 1 => children.pop(),
        op => Some(Node::new(op.clone(), children, None)),
    }
}

#[test]
fn changing_inactive_parameters_changes_no_shape() {
    let setting = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, count) = (setting("SCADKIT_SEED", 0), setting("SCADKIT_CASES", 1000));
    let mut inactive_count = 0;
    for seed in first..first + count {
        let mut generator = Generator { rng: Rng::with_seed(seed), variables: PARAMETERS.into() };
        let (model, sandbox) = (generator.model(), Sandbox::default());
        let digest = |overrides| {
            let settings = Settings { overrides, ..Settings::default() };
            pruned(&run(&sandbox, &model, &settings).unwrap().root).map(|root| root.digest())
        };
        let (source, names) = (Source::new("main.scad", &*model), PARAMETERS.map(String::from));
        let (settings, cache) = (Settings::default(), ParseCache::default());
        let inactive =
            inactive_parameters(&source, &settings, names.into(), &cache, &sandbox.job()).unwrap();
        inactive_count += inactive.len() as u64;

        let expected = digest(Vec::new());
        let each_alone = inactive.chunks(1).flat_map(|one| [one; 2]);
        for changed in each_alone.chain([&inactive[..]; 3]) {
            let change = |name: &String| Override::Value(name.clone(), generator.value());
            let changes: Vec<_> = changed.iter().map(change).collect();
            assert_eq!(digest(changes.clone()), expected, "seed {seed}, {changes:?}:{model}");
        }
    }
    assert!(inactive_count > 2 * count, "only {inactive_count} parameters were inactive");
}
