//! Parsing expressions.

use super::Parser;
use crate::token::Token::{self, *};
use crate::{Argument, BinaryOp, Callable, Expr, ExprKind, Parameter, SteppedFor, UnaryOp};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Option<Expr> {
        self.nested(|parser| match parser.peek()? {
            Let | Assert | Echo | Function => parser.prefixed(),
            _ => parser.conditional(),
        })
    }

    fn boxed_expression(&mut self) -> Option<Box<Expr>> {
        self.expression().map(Box::new)
    }

    pub(super) fn arguments(&mut self) -> Option<Vec<Argument>> {
        let first = self.arguments.len();
        while !matches!(self.peek()?, CloseParen | Semicolon) {
            let argument = Argument { name: self.assigned_name(), value: self.expression()? };
            self.arguments.push(argument);
            if !self.eat_commas() {
                break;
            }
        }
        Some(self.arguments.drain(first..).collect())
    }

    pub(super) fn parameters(&mut self) -> Option<Vec<Parameter>> {
        let mut parameters = Vec::new();
        while let Some(name) = self.expect(Name) {
            parameters.push(Parameter { name, default: self.after(Assign, Self::expression)? });
            if !self.eat_commas() {
                break;
            }
        }
        Some(parameters)
    }

    /// An expression that starts with a keyword, and reaches as far as it can.
    fn prefixed(&mut self) -> Option<Expr> {
        let start = self.at;
        let kind = match self.next()? {
            Let => ExprKind::Let(self.parenthesised(Self::arguments)?, self.boxed_expression()?),
            Assert => ExprKind::Assert(self.parenthesised(Self::arguments)?, self.optional_body()?),
            Echo => ExprKind::Echo(self.parenthesised(Self::arguments)?, self.optional_body()?),
            _ => {
                let parameters = self.parenthesised(Self::parameters)?;
                ExprKind::Function(Box::new(Callable { parameters, body: self.expression()? }))
            }
        };
        Some(Expr { kind, span: self.span_from(start) })
    }

    fn optional_body(&mut self) -> Option<Option<Box<Expr>>> {
        match self.peek() {
            None | Some(Semicolon | Comma | Colon | Else | CloseParen | CloseBracket) => Some(None),
            Some(_) => self.boxed_expression().map(Some),
        }
    }

    fn conditional(&mut self) -> Option<Expr> {
        let condition = self.operation(0)?;
        if !self.eat(Question) {
            return Some(condition);
        }
        let then = self.expression().filter(|_| self.eat(Colon))?;
        let otherwise = self.expression()?;
        let span = condition.span.to(otherwise.span);
        Some(Expr { kind: ExprKind::Conditional(Box::new([condition, then, otherwise])), span })
    }

    /// Takes in the operators that bind tighter than `floor`.
    fn operation(&mut self, floor: u8) -> Option<Expr> {
        let mut left = self.operand()?;
        while let Some(op) = self.peek().and_then(infix).filter(|op| op.precedence() > floor) {
            self.at += 1;
            left = binary(op, left, self.operation(op.precedence())?);
        }
        Some(left)
    }

    /// `^` groups to the right, and binds tighter than the sign of its base.
    fn operand(&mut self) -> Option<Expr> {
        let op = match self.peek()? {
            Plus => None,
            Minus => Some(UnaryOp::Negate),
            Bang => Some(UnaryOp::Not),
            Tilde => Some(UnaryOp::Complement),
            _ => {
                let base = self.postfixed()?;
                return match self.eat(Caret) {
                    true => Some(binary(BinaryOp::Power, base, self.nested(Self::operand)?)),
                    false => Some(base),
                };
            }
        };
        let start = self.at;
        self.at += 1;
        let operand = self.nested(Self::operand)?;
        let kind = match (op, &operand.kind) {
            (None, _) => into_kind(operand),
            (Some(UnaryOp::Negate), ExprKind::Number(value)) => ExprKind::Number(-value),
            (Some(op), _) => ExprKind::Unary(op, Box::new(operand)),
        };
        Some(Expr { kind, span: self.span_from(start) })
    }

    fn postfixed(&mut self) -> Option<Expr> {
        let start = self.at;
        let mut kind = self.primary()?;
        loop {
            let base = Expr { kind, span: self.span_from(start) };
            kind = if self.peek() == Some(OpenParen) {
                ExprKind::Call(Box::new(base), self.parenthesised(Self::arguments)?)
            } else if self.eat(OpenBracket) {
                let index = self.expression().filter(|_| self.eat(CloseBracket))?;
                ExprKind::Index(Box::new([base, index]))
            } else if self.eat(Dot) {
                ExprKind::Member(Box::new(base), self.expect(Name)?)
            } else {
                return Some(base);
            };
        }
    }

    fn primary(&mut self) -> Option<ExprKind> {
        Some(match self.next()? {
            Name => ExprKind::Variable(self.last_span()),
            Number => ExprKind::Number(self.lexed.number(self.last_span())),
            Text => ExprKind::Text(self.lexed.string(self.last_span())),
            True => ExprKind::Bool(true),
            False => ExprKind::Bool(false),
            Undef => ExprKind::Undef,
            OpenParen => into_kind(self.expression().filter(|_| self.eat(CloseParen))?),
            OpenBracket => self.list_or_range().filter(|_| self.eat(CloseBracket))?,
            _ => return None,
        })
    }

    fn list_or_range(&mut self) -> Option<ExprKind> {
        let (first, may_be_range) =
            (self.elements.len(), !self.lexed.starts_comprehension(self.at));
        self.eat_commas();
        while !matches!(self.peek()?, CloseBracket | Colon) {
            let element = self.element()?;
            self.elements.push(element);
            if !self.eat_commas() {
                break;
            }
        }
        if !(may_be_range && self.elements.len() == first + 1 && self.eat(Colon)) {
            return Some(ExprKind::List(self.elements.drain(first..).collect()));
        }
        let (start, second) = (Box::new(self.elements.pop()?), self.boxed_expression()?);
        Some(match self.after(Colon, Self::boxed_expression)? {
            Some(end) => ExprKind::Range { start, step: Some(second), end },
            None => ExprKind::Range { start, step: None, end: second },
        })
    }

    /// An expression or a comprehension.
    fn element(&mut self) -> Option<Expr> {
        match self.peek()? {
            _ if !self.lexed.starts_comprehension(self.at) => self.expression(),
            OpenParen => self.nested(|parser| parser.parenthesised(Self::element)),
            _ => self.nested(Self::comprehension),
        }
    }

    fn boxed_element(&mut self) -> Option<Box<Expr>> {
        self.element().map(Box::new)
    }

    fn comprehension(&mut self) -> Option<Expr> {
        let start = self.at;
        let kind = match self.next()? {
            For => self.for_element()?,
            If => ExprKind::If {
                condition: self.parenthesised(Self::boxed_expression)?,
                then: self.boxed_element()?,
                otherwise: self.after(Else, Self::boxed_element)?,
            },
            Each => ExprKind::Each(self.boxed_element()?),
            _ => ExprKind::Let(self.parenthesised(Self::arguments)?, self.boxed_element()?),
        };
        Some(Expr { kind, span: self.span_from(start) })
    }

    fn for_element(&mut self) -> Option<ExprKind> {
        self.expect(OpenParen)?;
        let start = self.arguments()?;
        if self.eat(CloseParen) {
            return Some(ExprKind::For(start, self.boxed_element()?));
        }
        self.expect(Semicolon)?;
        let condition = self.expression().filter(|_| self.eat(Semicolon))?;
        let step = self.arguments().filter(|_| self.eat(CloseParen))?;
        let body = self.element()?;
        Some(ExprKind::SteppedFor(Box::new(SteppedFor { start, condition, step, body })))
    }
}

/// The operator that a token stands for between two operands, except for `^`.
fn infix(token: Token) -> Option<BinaryOp> {
    Some(match token {
        Or => BinaryOp::Or,
        And => BinaryOp::And,
        Equal => BinaryOp::Equal,
        NotEqual => BinaryOp::NotEqual,
        Less => BinaryOp::Less,
        LessEqual => BinaryOp::LessEqual,
        Greater => BinaryOp::Greater,
        GreaterEqual => BinaryOp::GreaterEqual,
        Bar => BinaryOp::BitOr,
        Ampersand => BinaryOp::BitAnd,
        ShiftLeft => BinaryOp::ShiftLeft,
        ShiftRight => BinaryOp::ShiftRight,
        Plus => BinaryOp::Add,
        Minus => BinaryOp::Subtract,
        Star => BinaryOp::Multiply,
        Slash => BinaryOp::Divide,
        Percent => BinaryOp::Modulo,
        _ => return None,
    })
}

fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr { span: left.span.to(right.span), kind: ExprKind::Binary(op, Box::new([left, right])) }
}

fn into_kind(mut expr: Expr) -> ExprKind {
    std::mem::replace(&mut expr.kind, ExprKind::Undef)
}
