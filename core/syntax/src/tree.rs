//! The syntax tree. Variants and fields that only repeat the grammar go without comment.
#![allow(missing_docs)]

use std::sync::{Arc, OnceLock};

use scadkit_model::{Diagnostic, Failure, Literal, Source, Span};

/// One parsed file.
#[derive(Debug)]
pub struct File {
    pub source: Arc<Source>,
    pub statements: Vec<Statement>,
    /// Each comment with its markers, in order. [`parse_library`](crate::parse_library) keeps none.
    pub comments: Vec<Span>,
    /// Each `include` and `use`, however deep it stands, in order.
    pub directives: Vec<Directive>,
    /// Warnings about the text, such as an unknown escape sequence.
    pub warnings: Vec<Diagnostic>,
}

impl File {
    /// The text of a name, comment or any other span.
    pub fn text(&self, span: Span) -> &str {
        &self.source.text()[span.range()]
    }
}

/// `include <path>` or `use <path>`.
#[derive(Clone, Copy, Debug)]
pub struct Directive {
    pub kind: DirectiveKind,
    /// What stands between the angle brackets.
    pub path: Span,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DirectiveKind {
    Include,
    Use,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// All of it, with its `;`.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// `{ ... }`, which is no scope of its own. A lone `;` is an empty block.
    Block(Vec<Statement>),
    Assignment {
        name: Span,
        value: Expr,
    },
    /// An index into [`File::directives`].
    Directive(usize),
    Function(Box<Definition<Expr>>),
    Module(Box<Definition<Statement>>),
    /// The use of a module, which `for`, `let`, `echo` and `assert` are too.
    Call(Box<ModuleCall>),
    If(Box<If>),
}

/// A named function or module.
#[derive(Debug)]
pub struct Definition<Body> {
    pub name: Span,
    /// All of it.
    pub span: Span,
    /// Boxed, because most definitions of a library are never parsed.
    pub(crate) parsed: OnceLock<Box<Result<Callable<Body>, Failure>>>,
}

/// What a function or module consists of.
#[derive(Debug)]
pub struct Callable<Body> {
    pub parameters: Vec<Parameter>,
    pub body: Body,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Span,
    pub default: Option<Expr>,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Span>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct ModuleCall {
    pub modifiers: Modifiers,
    pub name: Span,
    pub arguments: Vec<Argument>,
    /// From the name to the closing parenthesis.
    pub head: Span,
    pub children: Statement,
}

#[derive(Debug)]
pub struct If {
    pub modifiers: Modifiers,
    pub condition: Expr,
    pub then: Statement,
    pub otherwise: Option<Statement>,
}

/// The characters in front of a statement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    /// `!`
    pub root: bool,
    /// `#`
    pub highlight: bool,
    /// `%`
    pub background: bool,
    /// `*`
    pub disabled: bool,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Undef,
    Bool(bool),
    Number(f64),
    /// A string, with its escape sequences resolved.
    Text(Box<str>),
    Variable(Span),
    List(Vec<Expr>),
    Range {
        start: Box<Expr>,
        step: Option<Box<Expr>>,
        end: Box<Expr>,
    },
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// `condition ? then : otherwise`
    Conditional(Box<[Expr; 3]>),
    /// `list[index]`
    Index(Box<[Expr; 2]>),
    Member(Box<Expr>, Span),
    Call(Box<Expr>, Vec<Argument>),
    Function(Box<Callable<Expr>>),
    /// In a list, its body may be a comprehension.
    Let(Vec<Argument>, Box<Expr>),
    Assert(Vec<Argument>, Option<Box<Expr>>),
    Echo(Vec<Argument>, Option<Box<Expr>>),
    /// Only in a list, as are the following.
    Each(Box<Expr>),
    For(Vec<Argument>, Box<Expr>),
    SteppedFor(Box<SteppedFor>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
}

/// `for (start; condition; step) body`
#[derive(Debug)]
pub struct SteppedFor {
    pub start: Vec<Argument>,
    pub condition: Expr,
    pub step: Vec<Argument>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    BitOr,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

impl UnaryOp {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Negate => "-",
            UnaryOp::Not => "!",
            UnaryOp::Complement => "~",
        }
    }
}

impl BinaryOp {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        self.facts().0
    }

    /// Higher binds tighter.
    pub(crate) fn precedence(self) -> u8 {
        self.facts().1
    }

    fn facts(self) -> (&'static str, u8) {
        match self {
            BinaryOp::Or => ("||", 1),
            BinaryOp::And => ("&&", 2),
            BinaryOp::Equal => ("==", 3),
            BinaryOp::NotEqual => ("!=", 3),
            BinaryOp::Less => ("<", 4),
            BinaryOp::LessEqual => ("<=", 4),
            BinaryOp::Greater => (">", 4),
            BinaryOp::GreaterEqual => (">=", 4),
            BinaryOp::BitOr => ("|", 5),
            BinaryOp::BitAnd => ("&", 6),
            BinaryOp::ShiftLeft => ("<<", 7),
            BinaryOp::ShiftRight => (">>", 7),
            BinaryOp::Add => ("+", 8),
            BinaryOp::Subtract => ("-", 8),
            BinaryOp::Multiply => ("*", 9),
            BinaryOp::Divide => ("/", 9),
            BinaryOp::Modulo => ("%", 9),
            BinaryOp::Power => ("^", 10),
        }
    }
}

impl Expr {
    /// Whether it is a `for`, `each` or `if` of a list comprehension, perhaps behind `let`s.
    pub fn is_comprehension(&self) -> bool {
        use ExprKind::{Each, For, If, SteppedFor};
        let mut expr = self;
        while let ExprKind::Let(_, body) = &expr.kind {
            expr = body;
        }
        matches!(expr.kind, Each(_) | For(..) | SteppedFor(_) | If { .. })
    }

    /// Its value, if it is written out in full. A sign is part of a number.
    pub fn literal(&self) -> Option<Literal> {
        Some(match &self.kind {
            ExprKind::Undef => Literal::Undef,
            ExprKind::Bool(value) => Literal::Bool(*value),
            ExprKind::Number(value) => Literal::Number(*value),
            ExprKind::Text(text) => Literal::from(&**text),
            ExprKind::List(items) => {
                with_stack(|| items.iter().map(Expr::literal).collect::<Option<_>>())
                    .map(Literal::List)?
            }
            _ => return None,
        })
    }
}

#[cfg(not(target_family = "wasm"))]
#[inline]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, work)
}

/// WebAssembly's stack cannot grow, so the lexer allows less nesting there.
#[cfg(target_family = "wasm")]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    work()
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::Undef | ExprKind::Number(_) | ExprKind::Variable(_)) {
            with_stack(|| self.kind = ExprKind::Undef);
        }
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        with_stack(|| self.kind = StatementKind::Block(Vec::new()));
    }
}
