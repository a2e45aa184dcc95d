//! Values as plain bytes, which can be hashed, and can outlive their run and leave its thread.

use super::{Kind, List, Object, Range, Value};

/// What encoding or decoding a list, string or object costs besides its bytes, in bytes of work.
const HEAP_COST: usize = 32;

/// Deeper values are not encoded, so that neither direction needs to watch the stack.
const MAX_DEPTH: u32 = 48;

mod tag {
    pub const UNSET: u8 = 0;
    pub const UNDEF: u8 = 1;
    pub const FALSE: u8 = 2;
    pub const TRUE: u8 = 3;
    pub const NUMBER: u8 = 4;
    pub const RANGE: u8 = 5;
    pub const TEXT: u8 = 6;
    pub const NUMBERS: u8 = 7;
    pub const LIST: u8 = 8;
    pub const OBJECT: u8 = 9;
}

/// Encodes values within a budget of work: lists that share their elements can stand for any
/// amount. Two values have the same bytes only if no model can tell them apart.
pub(crate) struct Encoder {
    bytes: Vec<u8>,
    budget: usize,
    cost: usize,
}

impl Encoder {
    pub fn new(budget: usize) -> Self {
        Self { bytes: Vec::new(), budget, cost: 0 }
    }

    /// The work so far, which is also about what decoding takes.
    pub fn cost(&self) -> usize {
        self.cost
    }

    /// The bytes of `values`, unless one holds a function or the budget runs out.
    pub fn encode<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> Option<&[u8]> {
        self.bytes.clear();
        values.into_iter().try_for_each(|value| self.value(value, MAX_DEPTH))?;
        Some(&self.bytes)
    }

    fn value(&mut self, value: &Value, depth: u32) -> Option<()> {
        let depth = depth.checked_sub(1)?;
        match value.kind() {
            Kind::Undef => {
                self.bytes.push(if value.is_undef() { tag::UNDEF } else { tag::UNSET });
            }
            Kind::Bool(truth) => self.bytes.push(if truth { tag::TRUE } else { tag::FALSE }),
            Kind::Number(number) => {
                self.bytes.push(tag::NUMBER);
                self.numbers(&[number]);
            }
            Kind::Range(Range { start, step, end }) => {
                self.header(tag::RANGE, 3)?;
                self.numbers(&[start, step, end]);
            }
            Kind::Text(text) => self.text(text.as_str())?,
            Kind::List(items) => {
                self.spend(size_of_val(items))?;
                if let Some(numbers) = value.as_numbers() {
                    self.header(tag::NUMBERS, items.len())?;
                    self.numbers(numbers);
                } else {
                    self.header(tag::LIST, items.len())?;
                    items.iter().try_for_each(|item| self.value(item, depth))?;
                }
            }
            Kind::Object(object) => {
                self.header(tag::OBJECT, object.entries().len())?;
                for (key, entry) in object.entries() {
                    self.text(key)?;
                    self.value(entry, depth)?;
                }
            }
            Kind::Function(_) => return None,
        }
        Some(())
    }

    fn text(&mut self, text: &str) -> Option<()> {
        self.spend(text.len())?;
        self.header(tag::TEXT, text.len())?;
        self.bytes.extend_from_slice(text.as_bytes());
        Some(())
    }

    fn header(&mut self, tag: u8, length: usize) -> Option<()> {
        self.spend(HEAP_COST)?;
        self.bytes.push(tag);
        self.bytes.extend_from_slice(&u32::try_from(length).ok()?.to_le_bytes());
        Some(())
    }

    fn numbers(&mut self, numbers: &[f64]) {
        self.bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.cost = self.cost.checked_add(work).filter(|&cost| cost <= self.budget)?;
        Some(())
    }
}

/// The value that an [`Encoder`] made `bytes` of.
pub(crate) fn decode(bytes: &[u8]) -> Value {
    Decoder(bytes).value()
}

struct Decoder<'b>(&'b [u8]);

impl Decoder<'_> {
    fn value(&mut self) -> Value {
        match self.take::<1>()[0] {
            tag::UNSET => Value::UNSET,
            tag::UNDEF => Value::UNDEF,
            tag::FALSE => Value::FALSE,
            tag::TRUE => Value::TRUE,
            tag::NUMBER => self.number().into(),
            tag => {
                let length = u32::from_le_bytes(self.take()) as usize;
                self.on_heap(tag, length)
            }
        }
    }

    fn on_heap(&mut self, tag: u8, length: usize) -> Value {
        match tag {
            tag::RANGE => {
                let [start, step, end] = [(); 3].map(|()| self.number());
                Value::share(Range { start, step, end })
            }
            tag::TEXT => {
                let text;
                (text, self.0) = self.0.split_at(length);
                String::from_utf8_lossy(text).into_owned().into()
            }
            tag::NUMBERS => Value::list((0..length).map(|_| self.number().into())),
            tag::LIST => {
                let mut list = List::with_capacity(length);
                (0..length).for_each(|_| list.push(self.value()));
                list.into()
            }
            _ => {
                let mut object = Object::default();
                for _ in 0..length {
                    let key = self.value();
                    object.set(key.as_str().unwrap_or_default().into(), self.value());
                }
                Value::share(object)
            }
        }
    }

    fn number(&mut self) -> f64 {
        f64::from_le_bytes(self.take())
    }

    fn take<const N: usize>(&mut self) -> [u8; N] {
        let (first, rest) = self.0.split_first_chunk().expect("an encoder wrote these bytes");
        self.0 = rest;
        *first
    }
}
